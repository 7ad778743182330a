import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';

/** @type {NodeJS.Signals[]} */
const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/**
 * Runs a command to its end and gives its exit code. A signal to this process is passed on to it, and once
 * the command has obeyed, this process ends too.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} options
 * @returns {Promise<number>}
 */
export async function runChild(command, args, options) {
  const child = spawn(command, args, { stdio: 'inherit', ...options });
  /** @param {NodeJS.Signals} signal */
  const passOn = (signal) => child.kill(signal);
  for (const signal of stopSignals) process.on(signal, passOn);

  await once(child, 'exit');
  for (const signal of stopSignals) process.off(signal, passOn);
  const exitCode = child.signalCode ? 128 + constants.signals[child.signalCode] : (child.exitCode ?? 1);
  if (child.killed) process.exit(exitCode);
  return exitCode;
}

/**
 * Lets a script stand in for this process: the same streams, signals and exit code.
 * @param {string} node
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} options
 * @returns {Promise<never>}
 */
export async function handOver(node, args, options = {}) {
  const followParent = new URL('follow-parent.js', import.meta.url).href;
  process.exit(await runChild(node, ['--import', followParent, ...args], options));
}
