import { LaunchError } from '../host/launch-error.ts';
import { run } from '../host/run.ts';
import type { DataFolder } from './data-folder.ts';

/** Much of our code runs once for a whole batch, and by V8's own counts would stay unoptimised for minutes. */
const compileEarly = ['--invocation-count-for-maglev=60', '--invocation-count-for-turbofan=1000'];

const nodeOptions = {
  /** For one process with every service in it. */
  roomy: [
    // Nearly all that a call allocates dies with it. In a larger nursery it does so before it is ever copied.
    '--max-semi-space-size=48',
    // Under load, V8 would otherwise collect the whole heap every few seconds.
    '--initial-old-space-size=256',
    // After a few idle seconds V8 would shrink the heap and drop compiled code, and the next burst would pay.
    '--no-memory-reducer',
    // Node's own code then takes fewer of the processor's page entries, which are dear in a virtual machine.
    '--use-largepages=silent',
  ],
  /** For a service alone. The image gives the same. */
  frugal: [
    // Left to itself on a large machine, V8 lets a small service grow to several times what it keeps.
    '--max-semi-space-size=4',
    '--heap-growing-percent=30',
    // Its top compiler takes tens of megabytes for a large function, and each helper thread holds on to its own.
    '--max-opt=2',
    '--v8-pool-size=1',
  ],
};

/** How to run another `countersign` command with this Node and this bundle. */
export function ownCommand(
  memory: keyof typeof nodeOptions,
  args: string[],
): { command: string; args: string[] } {
  return {
    command: process.execPath,
    args: [...nodeOptions[memory], ...compileEarly, ...process.argv.slice(1, 2), ...args],
  };
}

/** Migrating loads every service's code, which the launcher would otherwise carry for as long as it runs. */
export async function migrateInChild(
  ownerUrl: string,
  folder: DataFolder,
  signal: AbortSignal,
): Promise<void> {
  const { command, args } = ownCommand('roomy', ['migrate', '--data-dir', folder.path]);
  await run(command, args, { env: { ...process.env, DATABASE_URL: ownerUrl }, signal }).catch(
    (cause: Error & { stderr?: string }) => {
      throw new LaunchError(cause.stderr?.trim().replace(/^countersign: /, '') || cause.message, { cause });
    },
  );
}
