import { writeFile } from 'node:fs/promises';
import { getSystemErrorMessage } from 'node:util';
import { sha256Hex } from '@countersign/proofs';
import { compareTrust, readTrust } from '@countersign/verifier';
import type { Command } from 'commander';
import { connect } from './connect.ts';
import { describeChanges, describePins } from './describe-trust.ts';
import { readTrustFile } from './read-trust-file.ts';
import { type OutputOptions, type Reply, respond, UsageError } from './respond.ts';
import { escapeForTerminal, jsonLines } from './terminal.ts';

interface Options extends OutputOptions {
  since?: string;
}

const help = `
It reads COUNTERSIGN_URL, and an auditor's token from COUNTERSIGN_TOKEN.

Examples:
  countersign trust january.json
  countersign trust february.json --since january.json
  countersign trust diff january.json february.json`;

export function addTrust(program: Command): void {
  const trust = program
    .command('trust')
    .description('Pin the people, keys and policies in force, so that receipts can verify as signed.')
    .argument('<file>', 'where to write the trust file; an existing file is never replaced')
    .option('--since <older>', 'show what has changed since an older trust file')
    .option('--json', 'answer in JSON')
    .addHelpText('after', help)
    .action((path: string, options: Options) => respond(options, () => pin(path, options)));

  trust
    .command('diff')
    .description('Show what differs between two trust files, with no server.')
    .argument('<older>')
    .argument('<newer>')
    .action((older: string, newer: string) =>
      respond(trust.opts(), async () => {
        const changes = compareTrust(await readTrustFile(older), await readTrustFile(newer));
        return { value: { changes }, lines: describeChanges(changes, older) };
      }),
    );
}

async function pin(path: string, { since }: Options): Promise<Reply> {
  const older = since === undefined ? undefined : await readTrustFile(since);
  const { file } = readTrust(await connect().getPinnedTrustFile(), "The server's trust file");
  const changes = older && compareTrust(older, file);

  // People review this file by eye, so invisible characters are written as escapes.
  const text = jsonLines(file)
    .map((line) => `${escapeForTerminal(line)}\n`)
    .join('');
  await writeNew(path, text);
  const sha256 = sha256Hex(text);
  const unconfirmed = changes ? 'each change' : 'each key, role and policy';
  return {
    value: { file: path, sha256, changes: changes ?? null },
    lines: [
      `Wrote ${path}, with SHA-256 ${sha256}.`,
      describePins(file),
      '',
      ...(changes ? [...describeChanges(changes, since ?? ''), ''] : []),
      ...(changes?.length === 0
        ? []
        : [`So far this is only the server's word. Confirm ${unconfirmed} with its owner.`]),
      'Keep the file where those who run the server cannot change it.',
    ],
  };
}

/** A receipt is checked against the trust file of its time, so an old one must not be lost to a slip. */
async function writeNew(path: string, text: string): Promise<void> {
  try {
    await writeFile(path, text, { flag: 'wx' });
  } catch (error) {
    if (!(error instanceof Error && 'errno' in error)) throw error;
    throw new UsageError(`${path} cannot be written: ${getSystemErrorMessage(Number(error.errno))}.`);
  }
}
