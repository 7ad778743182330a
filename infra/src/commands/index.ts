import { serviceNames } from '@countersign/contracts';
import { Argument, type Command, InvalidArgumentError, Option } from 'commander';

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number from 0 to 65535.');
}

function parseFolder(text: string): string {
  if (text === '') throw new InvalidArgumentError('A folder needs a name.');
  return text;
}

function dataDir(): Option {
  return new Option('--data-dir <folder>', 'where data, secrets and logs are kept')
    .env('COUNTERSIGN_DATA_DIR')
    .argParser(parseFolder)
    .default('.countersign');
}

/** Each command loads its code only when it runs, which keeps the client commands quick. */
export function addServerCommands(program: Command): void {
  program.commandsGroup('Running the system:');

  program
    .command('up')
    .description('run the whole system until it is stopped')
    .addOption(dataDir())
    .addOption(
      new Option('--port <number>', 'the port of the API; 0 picks a free one')
        .env('COUNTERSIGN_PORT')
        .argParser(parsePort)
        .default(8080),
    )
    .addOption(
      new Option('--host <address>', 'the address to listen on').env('COUNTERSIGN_HOST').default('127.0.0.1'),
    )
    .addOption(
      new Option('--nats-port <number>', 'the port of the private NATS, where integrations connect')
        .env('COUNTERSIGN_NATS_PORT')
        .argParser(parsePort),
    )
    .option('--split', 'give each service a process of its own', false)
    .option('--no-demo', 'do not make a demo tenant on the first start')
    .action(async (options) => (await import('./up.ts')).up(options));

  program
    .command('service')
    .description('run services against servers that are already up, as a container does')
    .addArgument(new Argument('<name...>').choices(serviceNames))
    .option(
      '--settings <folder>',
      'read <folder>/<name>/settings.json on top of the environment',
      parseFolder,
    )
    .action(async (names, options) => (await import('./service.ts')).runServices(names, options));

  program
    .command('migrate')
    .description("create or update each service's role and schema in the database at DATABASE_URL")
    .addOption(dataDir())
    .action(async (options) => (await import('./migrate.ts')).migrate(options));

  program
    .command('configure')
    .description("migrate, then write each service's settings and the keys that a NATS server must trust")
    .addOption(dataDir())
    .action(async (options) => (await import('./configure.ts')).configure(options));

  program
    .command('rotate-master-key')
    .description('seal every secret in the database again, under a new master key')
    .addOption(dataDir())
    .action(async (options) => (await import('./rotate-master-key.ts')).rotateMasterKey(options));
}
