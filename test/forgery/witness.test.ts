import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from '@countersign/cli/testing';
import { useSystem } from '@countersign/test-kit';
import { afterEach, expect, test, vi } from 'vitest';
import { Intruder } from './intruder.ts';

const system = useSystem({ services: ['gateway', 'policy', 'voting', 'audit'] });
afterEach(() => vi.unstubAllEnvs());

const altered = (leaf: Buffer) => Buffer.from(leaf.toString().replace('"time":"2', '"time":"1'));

test.each<[string, (leaves: Buffer[]) => Buffer[], number, RegExp]>([
  ['a leaf is altered', (leaves) => leaves.with(1, altered(leaves[1]!)), 0, /REWRITTEN/],
  ['two leaves change places', ([first, second, ...rest]) => [second!, first!, ...rest], 2, /REWRITTEN/],
  ['the last leaf is cut off', (leaves) => leaves.slice(0, -1), 0, /ROLLED BACK/],
  ['the last leaf is cut off, and the log grows past it', (leaves) => leaves.slice(0, -1), 2, /REWRITTEN/],
])('the witness fails when %s', async (_, rewrite, newPeople, alarm) => {
  const tenant = await system.tenant();
  const intruder = new Intruder(system, tenant.id);
  const seen = new Set<string>();
  async function grow(names: string[]): Promise<void> {
    for (const name of names) await tenant.principal(name);
    const fresh = (await tenant.events()).map(({ id }) => id).filter((id) => !seen.has(id) && seen.add(id));
    const missing = (log: Buffer[]) => fresh.filter((id) => !log.some((leaf) => leaf.includes(id)));
    await expect.poll(() => intruder.leaves().then(missing)).toEqual([]);
  }

  const [trust, state] = [join(system.dir, `${tenant.id}-trust`), join(system.dir, `${tenant.id}-state`)];
  await writeFile(trust, JSON.stringify(await tenant.admin.ok('GET', '/audit/trust')));
  vi.stubEnv('COUNTERSIGN_URL', system.url);
  vi.stubEnv('COUNTERSIGN_TOKEN', tenant.admin.token);
  const witness = () => run('audit', 'witness', '--state', state, '--trust', trust);

  await grow(['ann']);
  expect((await witness()).code).toBe(0);
  // Written back as it was, the log still passes, so it is the change that the witness catches.
  await intruder.rewriteLog(await intruder.leaves());
  expect(await witness()).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Consistent/) });

  await intruder.rewriteLog(rewrite(await intruder.leaves()));
  await grow(['bob', 'cat'].slice(0, newPeople));
  expect(await witness()).toMatchObject({ code: 1, stderr: expect.stringMatching(alarm) });
});
