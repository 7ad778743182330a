import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { useSystem } from '@countersign/test-kit';
import { expect, onTestFinished, test } from 'vitest';
import { hire, issue } from '../../test/subscriber.ts';

const system = useSystem();
const example = join(import.meta.dirname, '../../../../docs/examples/consumer/consume.ts');

function runExample(file: string) {
  const child = spawn(process.execPath, [example, file], { stdio: ['ignore', 'pipe', 'ignore'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const subjects: unknown[] = [];
  createInterface(child.stdout).on('line', (line) => subjects.push(line.split(' ')[2]));
  return {
    subjects,
    stop: () => child.kill('SIGTERM'),
    exitCode: once(child, 'close').then(([code]) => code),
  };
}

test('the example consumer resumes where it stopped, and fails once it is revoked', async () => {
  const tenant = await system.tenant();
  const issued = await issue(tenant);
  const file = join(system.dir, `${issued.id}.json`);
  await writeFile(file, JSON.stringify(issued));

  const first = runExample(file);
  const early = [await hire(tenant, 'ann'), await hire(tenant, 'ben')];
  await expect.poll(() => first.subjects).toEqual(early);
  first.stop();
  expect(await first.exitCode).toBe(0);

  const meanwhile = await hire(tenant, 'cat');
  const second = runExample(file);
  const late = await hire(tenant, 'dan');
  await expect.poll(() => second.subjects).toEqual([meanwhile, late]);

  await tenant.admin.ok('DELETE', `/integrations/${issued.id}`);
  expect(await second.exitCode).toBe(1);
});
