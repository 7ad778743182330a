import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { EventSource } from '../event-source.ts';
import { elapsedMs, forSeconds, median, times } from '../measure.ts';
import type { System } from '../rig.ts';
import type { Suite } from '../suite.ts';
import type { Tenant } from '../tenant.ts';

const run = promisify(execFile);
const command = join(import.meta.dirname, '../../../../infra/bin/countersign.js');
const eventsAtOnce = 2000;
const giveUpMs = 120_000;

async function sizeOf({ admin }: Tenant): Promise<number> {
  return Number((await admin<string>('GET', '/audit/checkpoint')).split('\n')[1]);
}

async function untilSize(tenant: Tenant, size: number): Promise<void> {
  const began = performance.now();
  while ((await sizeOf(tenant)) < size) {
    assert.ok(performance.now() - began < giveUpMs, `The log did not reach ${size} leaves.`);
    await delay(20);
  }
}

/** Keeps two batches ahead of the log, and gives the leaves appended a second. */
async function growTo(size: number, tenant: Tenant, actor: string, source: EventSource): Promise<number> {
  const start = await sizeOf(tenant);
  const ms = await elapsedMs(async () => {
    for (let sent = start; sent < size; sent += eventsAtOnce) {
      await source.publish(tenant.id, actor, Math.min(eventsAtOnce, size - sent));
      await untilSize(tenant, sent);
    }
    await untilSize(tenant, size);
  });
  return ((size - start) * 1000) / ms;
}

/** One client, after a warm-up. */
async function medianMs({ admin }: Tenant, seconds: number, path: () => string): Promise<number> {
  const call = () => elapsedMs(() => admin('GET', path()));
  await times(300, 1, call);
  return median(await forSeconds(seconds, 1, call));
}

async function residentMiB(pid: number | undefined): Promise<number> {
  // A process that has just ended has no figure.
  const { stdout } = await run('ps', ['-o', 'rss=', '-p', String(pid)]).catch(() => ({ stdout: '0' }));
  return Number(stdout) / 1024;
}

/** Exports the whole log into `countersign audit verify`, and notes the most memory that each process held. */
async function exportAndVerify({ launched }: System, token: string, size: number) {
  const env = { COUNTERSIGN_URL: (await launched.ready()).url, COUNTERSIGN_TOKEN: token };
  const began = performance.now();
  const verifying = run(process.execPath, [command, 'audit', 'verify', '--json'], { env });
  const pids = {
    auditMiB: await launched.pidOf('audit'),
    gatewayMiB: await launched.pidOf('gateway'),
    verifierMiB: verifying.child.pid,
  };
  const peaks = { auditMiB: 0, gatewayMiB: 0, verifierMiB: 0 };
  while (!(await Promise.race([verifying, delay(200)]))) {
    for (const name of ['auditMiB', 'gatewayMiB', 'verifierMiB'] as const) {
      peaks[name] = Math.max(peaks[name], await residentMiB(pids[name]));
    }
  }
  assert.ok(JSON.parse((await verifying).stdout).count >= size);
  assert.ok(
    Object.values(peaks).every((peak) => peak > 0),
    'The memory of a process could not be read.',
  );
  return { leavesPerSecond: (size * 1000) / (performance.now() - began), ...peaks };
}

/** One tenant's log, measured at 100,000 leaves and again at 1,000,000, with each service in its own process. */
export const log: Suite = async (rig, { seconds }) => {
  const system = await rig.countersign({ split: true });
  await using source = await EventSource.open(system);
  const tenant = await system.newTenant();
  const { id } = await tenant.principal('auditor', { roles: ['auditor'] });
  const { token } = await tenant.admin<{ token: string }>('POST', `/principals/${id}/tokens`, {});

  async function measureAt(size: number) {
    const appendsPerSecond = await growTo(size, tenant, id, source);
    const timed = (path: () => string) => medianMs(tenant, seconds / 4, path);
    const reads = {
      appendsPerSecond,
      inclusionMs: await timed(() => `/audit/proofs/inclusion?index=${randomInt(size)}&size=${size}`),
      consistencyMs: await timed(() => `/audit/proofs/consistency?from=${randomInt(1, size)}&to=${size}`),
      searchMs: await timed(() => '/admin/audit-log?type=principal.*'),
    };
    return { reads, exported: await exportAndVerify(system, token, size) };
  }
  const [small, large] = [await measureAt(100_000), await measureAt(1_000_000)];

  const proofs = (['inclusionMs', 'consistencyMs'] as const).map((name) => ({
    what: `${name.replace('Ms', '')} proof at 1,000,000 leaves against 100,000`,
    measured: large.reads[name] / small.reads[name],
    unit: '×',
    under: 2,
  }));
  // The larger export is about a gigabyte, several times what any of these processes holds.
  const memory = (['auditMiB', 'gatewayMiB', 'verifierMiB'] as const).map((name) => ({
    what: `${name.replace('MiB', '')} memory in an export of 1,000,000 leaves against 100,000`,
    measured: large.exported[name] / small.exported[name],
    unit: '×',
    under: 1.5,
  }));
  return {
    figures: {
      'log 100k': small.reads,
      'log 1M': large.reads,
      'export 100k': small.exported,
      'export 1M': large.exported,
    },
    targets: [...proofs, ...memory],
  };
};
