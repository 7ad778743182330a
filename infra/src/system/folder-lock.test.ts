import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const script = `
  const [, module, path] = process.argv;
  const { lockFolder } = await import(module);
  const said = await lockFolder({ path, lock: path }).then(() => 'held', (error) => error.message);
  process.stdout.write(said);
  process.stdin.resume();`;

async function contend(dir: string) {
  const module = new URL('folder-lock.ts', import.meta.url).href;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, module, dir]);
  onTestFinished(() => void child.kill());
  return { child, said: String(await once(child.stdout, 'data')) };
}

test("of several launchers that find a dead holder's lock at once, exactly one takes it", async () => {
  const dir = await mkdtemp(join(tmpdir(), 'countersign-'));
  onTestFinished(() => rm(dir, { recursive: true }));
  const dead = await contend(dir);
  expect(dead.said).toBe('held');
  dead.child.kill('SIGKILL');
  await once(dead.child, 'exit');

  const contenders = await Promise.all([1, 2, 3, 4].map(() => contend(dir)));

  const winners = contenders.filter(({ said }) => said === 'held');
  expect(winners).toHaveLength(1);
  expect(
    contenders.filter(({ said }) => said.includes(`in use by process ${winners[0]!.child.pid}.`)),
  ).toHaveLength(3);
});
