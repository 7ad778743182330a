import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Countersign } from '@countersign/sdk';
import { expect, test } from 'vitest';
import { countersign, folderForTest, launchForTest } from './launch.ts';
import { runMainJob } from './main-job.ts';

test('after the master key is rotated, all that was sealed opens under the new one alone', async () => {
  const dataDir = await folderForTest();
  const start = (env = {}) => launchForTest({ dataDir, args: ['--no-demo'], env });
  const rotate = (env = {}) =>
    spawnSync(countersign, ['rotate-master-key', '--data-dir', dataDir], {
      env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env },
      encoding: 'utf8',
    });
  const secret = async (name) => (await readFile(join(dataDir, 'secrets', name), 'utf8')).trim();
  const newKey = () => randomBytes(32).toString('base64');

  const first = start();
  const job = await runMainJob(first);
  const oldKey = await secret('master-key');
  expect(rotate()).toMatchObject({ status: 1, stderr: expect.stringContaining('is in use') });
  await first.stop();

  // As if an earlier run had been cut short.
  const keptKey = newKey();
  await writeFile(join(dataDir, 'secrets', 'master-key-next'), keptKey);
  await expect(start().ready()).rejects.toThrow('was cut short');
  expect(rotate()).toMatchObject({ status: 0, stdout: expect.stringMatching(/Re-wrapped [1-9]\d* secrets/) });
  const retired = (await readdir(join(dataDir, 'secrets'))).find((name) =>
    name.startsWith('master-key-until-'),
  );
  expect([await secret('master-key'), await secret(retired)]).toEqual([keptKey, oldKey]);

  // And again, with keys that the operator holds.
  const COUNTERSIGN_MASTER_KEY = newKey();
  expect(rotate({ COUNTERSIGN_MASTER_KEY })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('does not open'),
  });
  expect(rotate({ COUNTERSIGN_MASTER_KEY, COUNTERSIGN_OTHER_MASTER_KEYS: keptKey }).status).toBe(0);

  const { url } = await start({ COUNTERSIGN_MASTER_KEY }).ready();
  const agent = new Countersign({ url, token: job.agentToken });
  expect((await agent.getRequest({ id: job.id })).people[job.receipt.content.requester].name).toBe(
    'payment-bot',
  );
  const { logKey, attestationKey } = job.trust;
  expect(await agent.getTrustFile()).toMatchObject({ logKey, attestationKey });
  expect((await agent.getReceipt({ id: job.id })).votes).toEqual(job.receipt.votes);
}, 240_000);
