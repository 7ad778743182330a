import { addClientCommands } from '@countersign/cli';
import { Command, CommanderError } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { addServerCommands } from './commands/index.ts';
import { explain } from './host/launch-error.ts';

const wrongUsage = 2;

const program = new Command('countersign')
  .description('A self-hosted approval control plane.')
  .version(manifest.version)
  .exitOverride();
addClientCommands(program);
addServerCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  // Commander has already said what was wrong.
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : wrongUsage);
  process.stderr.write(`countersign: ${explain(error)}\n`, () => process.exit(1));
}
