import type { Command } from 'commander';
import { connect } from './connect.ts';
import { type OutputOptions, respond } from './respond.ts';
import { print } from './terminal.ts';

export function addRebuildProjections(program: Command): void {
  program
    .command('rebuild-projections')
    .description(
      "Work a tenant's inbox, search and statistics out again from its events. Requests may go on.",
    )
    .option('--json', 'answer in JSON')
    .addHelpText('after', "\nIt reads COUNTERSIGN_URL, and an admin's token from COUNTERSIGN_TOKEN.")
    .action((options: OutputOptions) =>
      respond(options, async () => {
        const api = connect();
        const totals = { rebuilt: 0, repaired: 0 };
        let cursor: string | undefined;
        do {
          const { rebuilt, repaired, nextCursor } = await api.rebuildProjections({ cursor });
          totals.rebuilt += rebuilt;
          totals.repaired += repaired;
          cursor = nextCursor ?? undefined;
          if (cursor) print(process.stderr, [`Rebuilt so far: ${totals.rebuilt}`]);
        } while (cursor);
        return {
          value: totals,
          lines: [
            `Requests rebuilt: ${totals.rebuilt}. Not as their events say, and repaired: ${totals.repaired}.`,
          ],
        };
      }),
    );
}
