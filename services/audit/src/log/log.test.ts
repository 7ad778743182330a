import { randomUUID } from 'node:crypto';
import { audit, type Leaf, type TrustFile } from '@countersign/contracts';
import {
  canonicalJson,
  Frontier,
  hashLeaf,
  openCheckpoint,
  parseVerifierKey,
  verifyConsistency,
  verifyInclusion,
} from '@countersign/proofs';
import { type Actor, type TestTenant, useSystem } from '@countersign/test-kit';
import { describe, expect, test } from 'vitest';
import { caughtUp, deliver, someEvents } from '../../test/fixtures.ts';

const system = useSystem();
const bytes = (base64: string) => Buffer.from(base64, 'base64');

async function head(reader: Actor) {
  const { logKey } = await reader.ok<TrustFile>('GET', '/audit/trust');
  return openCheckpoint(await reader.ok<string>('GET', '/audit/checkpoint'), parseVerifierKey(logKey));
}

async function leavesOf({ admin }: TestTenant) {
  const { items } = await admin.ok<{ items: Leaf[] }>('GET', '/audit/leaves');
  return items.map(({ data }) => bytes(data));
}

function rootOver(leaves: Buffer[]) {
  const tree = new Frontier();
  for (const leaf of leaves) tree.append(hashLeaf(leaf));
  return { size: tree.size, root: tree.root() };
}

describe('appending', () => {
  test('every event and logged refusal is one leaf, and the leaves hash to the signed root', async () => {
    const tenant = await system.tenant();
    const ann = await tenant.principal('ann');
    await ann.refused('forbidden', 'POST', '/principals', { name: 'mallory' });

    const events = await caughtUp(system, tenant);
    const leaves = await leavesOf(tenant);
    expect(leaves.map(String).sort()).toEqual(events.map(canonicalJson).sort());
    expect(events).toContainEqual(
      expect.objectContaining({ type: 'countersign.call.refused.v1', actorid: ann.id }),
    );
    expect(await head(ann)).toEqual({ origin: `countersign/${tenant.id}`, ...rootOver(leaves) });
  });

  test('an event that comes twice in a batch, again later, or to two appenders at once is one leaf', async () => {
    const tenant = await system.tenant();
    const before = await caughtUp(system, tenant);
    const events = someEvents(tenant, 60);

    await Promise.all(
      [0, 10, 20, 30].map((start) => deliver(system, tenant, events.slice(start, start + 30))),
    );
    await deliver(system, tenant, [...events, ...events]);
    const late = someEvents(tenant, 1);
    await deliver(system, tenant, [...late, ...late]);

    const leaves = await leavesOf(tenant);
    expect(leaves.map(String).sort()).toEqual([...before, ...events, ...late].map(canonicalJson).sort());
    expect(await head(tenant.admin)).toMatchObject(rootOver(leaves));
  });

  test.each(['leaves', 'subtrees'])('not even the superuser changes or deletes %s', async (table) => {
    await expect(system.sql(`delete from audit.${table}`)).rejects.toThrow(/append-only/);
    await expect(system.sql(`update audit.${table} set tenant_id = tenant_id`)).rejects.toThrow(
      /append-only/,
    );
  });
});

describe('the log key', () => {
  test('a tenant with no events has a checkpoint of size 0, and racing first calls get one key', async () => {
    const context = {
      tenantId: randomUUID(),
      caller: { id: randomUUID(), kind: 'human', roles: [] },
    } as const;
    const calls = Array.from({ length: 6 }, () => system.call(audit.getTrustFile, {}, context));
    const files = (await Promise.all(calls)) as TrustFile[];
    expect(new Set(files.map(({ logKey }) => logKey)).size).toBe(1);

    const note = (await system.call(audit.getCheckpoint, {}, context)) as string;
    expect(await openCheckpoint(note, parseVerifierKey(files[0]!.logKey))).toMatchObject(rootOver([]));
  });

  test("is the tenant's own, and is stored sealed", async () => {
    const [one, other] = [await system.tenant(), await system.tenant()];
    const { logKey } = await one.admin.ok<TrustFile>('GET', '/audit/trust');
    const note = await other.admin.ok<string>('GET', '/audit/checkpoint');
    await expect(openCheckpoint(note, parseVerifierKey(logKey))).rejects.toThrow(/not signed by the trusted/);

    const rows = await system.sql<{ sealed: Buffer }>(
      'select sealed from audit.log_keys where tenant_id = $1',
      [one.id],
    );
    const ed25519Oid = Buffer.from('06032b6570', 'hex');
    expect(rows.map(({ sealed }) => sealed.includes(ed25519Oid))).toEqual([false]);
  });
});

describe('proofs', () => {
  const proofAt = async ({ admin }: TestTenant, query: string) =>
    (await admin.ok<{ proof: string[] }>('GET', `/audit/proofs/${query}`)).proof.map(bytes);

  test('hold for the size that they name, while appends go on', async () => {
    const tenant = await system.tenant();
    await caughtUp(system, tenant);
    await deliver(system, tenant, someEvents(tenant, 30));
    const leaves = await leavesOf(tenant);
    const tree = (size: number) => rootOver(leaves.slice(0, size));

    for (const [index, size] of [
      [0, 1],
      [2, 7],
      [3, 8],
      [15, 16],
      [16, 17],
      [5, 29],
      [28, 29],
    ] as const) {
      const [inclusion, consistency] = await Promise.all([
        proofAt(tenant, `inclusion?index=${index}&size=${size}`),
        proofAt(tenant, `consistency?from=${index + 1}&to=${size}`),
        deliver(system, tenant, someEvents(tenant, 3)),
      ]);
      expect(() =>
        verifyInclusion(tree(size), { index, hash: hashLeaf(leaves[index]!) }, inclusion),
      ).not.toThrow();
      expect(() => verifyConsistency(tree(index + 1), tree(size), consistency)).not.toThrow();
    }

    const [latest, grown] = [await head(tenant.admin), await proofAt(tenant, 'consistency?from=11')];
    expect(() => verifyConsistency(tree(11), latest, grown)).not.toThrow();
  });

  test('an empty consistency proof from size 0 is never given', async () => {
    const { admin } = await system.tenant();
    const { errors } = await admin.refused('validation', 'GET', '/audit/proofs/consistency?from=0');
    expect(errors).toEqual([{ field: 'from', message: 'must be at least 1' }]);
  });
});

describe('reading', () => {
  test('leaves come by range, up to where the log ends', async () => {
    const tenant = await system.tenant();
    await caughtUp(system, tenant);
    await deliver(system, tenant, someEvents(tenant, 1100));
    const { size } = await head(tenant.admin);
    const indexes = async (query: string) =>
      (await tenant.admin.ok<{ items: Leaf[] }>('GET', `/audit/leaves?${query}`)).items.map(
        ({ index }) => index,
      );

    expect(await indexes('start=2&end=5')).toEqual([2, 3, 4]);
    expect(await indexes('start=0&end=0')).toEqual([]);
    expect(await indexes('start=50')).toHaveLength(1000);
    expect(await indexes(`start=${size - 1}&end=${size + 9}`)).toEqual([size - 1]);
    expect(await indexes(`start=${Number.MAX_SAFE_INTEGER}`)).toEqual([]);
  });

  test('a position outside the log is refused by name', async () => {
    const { admin } = await system.tenant();
    for (const [query, field] of [
      ['leaves?start=0&end=1001', 'end'],
      ['leaves?start=5&end=4', 'end'],
      ['leaves?start=-1', 'start'],
      ['proofs/inclusion?index=900', 'index'],
      ['proofs/inclusion?index=0&size=900', 'size'],
      ['proofs/consistency?from=900', 'from'],
      ['proofs/consistency?from=1&to=900', 'to'],
    ]) {
      const { errors } = await admin.refused('validation', 'GET', `/audit/${query}`);
      expect(errors, query).toMatchObject([{ field }]);
    }
  });

  test('only auditors and admins read leaves', async () => {
    const tenant = await system.tenant();
    const [ann, auditor] = [
      await tenant.principal('ann'),
      await tenant.principal('al', { roles: ['auditor'] }),
    ];
    await caughtUp(system, tenant);
    for (const path of ['/audit/leaves', '/audit/proofs/inclusion?index=0']) {
      expect([(await ann.send('GET', path)).status, (await auditor.send('GET', path)).status]).toEqual([
        403, 200,
      ]);
    }
  });
});
