import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { countersign, folderForTest } from './launch.ts';

test.each([
  { args: ['--help'], status: 0, says: 'verify' },
  { args: ['launch'], status: 2, says: "unknown command 'launch'" },
  { args: ['up', '--port', '70000'], status: 2, says: 'A port is a whole number' },
  { args: ['up', '--data-dir', ''], status: 2, says: 'A folder needs a name' },
  { args: ['service', 'billing'], status: 2, says: 'gateway, policy, voting' },
  { args: ['service', 'voting'], status: 1, says: 'DATABASE_URL' },
  { args: ['service', 'voting', 'audit'], status: 1, says: '--settings' },
  { args: ['migrate'], status: 1, says: 'DATABASE_URL is not set' },
])('countersign $args exits $status and says "$says"', async ({ args, status, says }) => {
  const result = spawnSync(countersign, args, {
    cwd: await folderForTest(),
    env: { PATH: process.env.PATH },
    encoding: 'utf8',
  });

  expect(result.stdout + result.stderr).toContain(says);
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect(result.status).toBe(status);
});
