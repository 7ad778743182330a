import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ChildProgram } from './child-program.ts';
import { recordedProcess } from './process-record.ts';
import { failedWith, launchUntilReady } from './program.ts';

async function sleeper() {
  const dir = await mkdtemp(join(tmpdir(), 'countersign-'));
  onTestFinished(() => rm(dir, { recursive: true }));
  const files = { logFile: join(dir, 'log'), pidFile: join(dir, 'pid') };
  return { name: 'sleeper', command: 'sleep', args: ['600'], env: { PATH: process.env.PATH }, ...files };
}

test('a program does not outlive a parent that gets kill -9', async () => {
  const options = await sleeper();
  const script = `
    const { ChildProgram } = await import(process.argv[1]);
    await new ChildProgram(JSON.parse(process.argv[2])).launch();
    process.stdout.write('launched');
    process.stdin.resume();`;
  const module = new URL('child-program.ts', import.meta.url).href;
  const parent = spawn(process.execPath, [
    '--input-type=module',
    '-e',
    script,
    module,
    JSON.stringify(options),
  ]);
  await once(parent.stdout, 'data');
  expect(await recordedProcess(options.pidFile)).toBeDefined();

  parent.kill('SIGKILL');

  await expect.poll(() => recordedProcess(options.pidFile), { timeout: 30_000 }).toBeUndefined();
});

test('only an end that nobody asked for is a crash', async () => {
  const onCrash = vi.fn();
  const program = new ChildProgram({ ...(await sleeper()), onCrash });
  await program.launch();
  await program.stop();
  expect(onCrash).not.toHaveBeenCalled();

  await program.launch();
  process.kill(program.pid!, 'SIGKILL');

  await expect.poll(() => onCrash.mock.calls.length, { timeout: 30_000 }).toBe(1);
});

test('a command that does not exist fails the launch', async () => {
  const program = new ChildProgram({ ...(await sleeper()), command: 'countersign-no-such-command' });
  await expect(program.launch()).rejects.toThrow('ENOENT');
});

test('a failed launch shows its last lines, and is judged by all that it wrote and nothing older', async () => {
  const options = { ...(await sleeper()), command: 'sh', args: ['-c', 'echo the cause; seq 5000'] };
  await writeFile(options.logFile, 'an older cause\n');

  const error = await launchUntilReady(new ChildProgram(options), () => Promise.reject()).catch(
    (failure) => failure,
  );

  expect(error.message).toBe(
    `sleeper stopped as it started. ${options.logFile} ends:\n4996\n4997\n4998\n4999\n5000`,
  );
  expect([failedWith(error, /the cause/), failedWith(error, /older/)]).toEqual([true, false]);
  expect(existsSync(options.pidFile)).toBe(false);
});
