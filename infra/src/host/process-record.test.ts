import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { endOrphan, recordedProcess, recordProcess } from './process-record.ts';

async function idleProcess() {
  const dir = await mkdtemp(join(tmpdir(), 'countersign-'));
  const child = spawn('sleep', ['600']);
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill();
    await rm(dir, { recursive: true });
  });
  return { child, pid: child.pid!, exited, pidFile: join(dir, 'idle.pid') };
}

test('an orphan is ended, and its pid file removed', async () => {
  const { pid, exited, pidFile } = await idleProcess();
  await recordProcess(pidFile, pid);
  expect(await recordedProcess(pidFile)).toMatchObject({ pid });

  await endOrphan(pidFile);

  expect(await exited).toEqual([null, 'SIGTERM']);
  expect(existsSync(pidFile)).toBe(false);
});

test.each([
  ['was born at another time', (pid: number) => `${pid}\nlong ago\n`],
  ['has no recorded birth', (pid: number) => `${pid}\n`],
])('a process with the recorded id that %s is a stranger, and is left alone', async (_, record) => {
  const { child, pid, exited, pidFile } = await idleProcess();
  await writeFile(pidFile, record(pid));

  await endOrphan(pidFile);

  child.kill('SIGUSR2');
  expect(await exited).toEqual([null, 'SIGUSR2']);
});
