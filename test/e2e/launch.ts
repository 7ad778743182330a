import { execFileSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Launched, type LaunchOptions } from '@countersign/launcher/launched';
import { expect, onTestFinished } from 'vitest';

export const checkout = join(import.meta.dirname, '../..');
export const countersign = join(checkout, 'node_modules/.bin/countersign');

/** For `expect.poll`. It bounds a failing test, and is no claim about speed. */
export const patience = { timeout: 60_000, interval: 100 };

/** The space in its name catches any path that reaches a shell or a configuration file unquoted. */
export function newFolder(): Promise<string> {
  return mkdtemp(join(tmpdir(), 'countersign e2e '));
}

export async function folderForTest(): Promise<string> {
  const folder = await newFolder();
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

export function launchForTest(options: LaunchOptions): Launched {
  const launched = new Launched(options);
  onTestFinished(() => launched.stop());
  return launched;
}

function processTable(): { pid: number; parent: number }[] {
  return execFileSync('ps', ['-A', '-o', 'pid=,ppid=,state='], { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => !state?.startsWith('Z'))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

/** A process and its descendants, as the system sees them rather than as the launcher recorded them. */
export function familyOf({ process: { pid } }: Launched): number[] {
  const table = processTable();
  const family = pid === undefined ? [] : [pid];
  for (const member of family)
    family.push(...table.filter(({ parent }) => parent === member).map((child) => child.pid));
  return family;
}

export function stillRunning(pids: readonly number[]): number[] {
  return processTable()
    .map(({ pid }) => pid)
    .filter((pid) => pids.includes(pid));
}

/** Signals one of the launcher's processes by name, and gives its id. */
export async function signal(launched: Launched, name: string, signal: NodeJS.Signals): Promise<number> {
  await expect.poll(() => launched.pidOf(name), patience).toBeDefined();
  const pid = Number(await launched.pidOf(name));
  process.kill(pid, signal);
  return pid;
}
