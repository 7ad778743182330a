import { readDocument, verifyReceipt } from '@countersign/proofs';
import type { Command } from 'commander';
import { describeVerification } from './describe-verification.ts';
import { readFile } from './read-file.ts';
import { type OutputOptions, respond, UsageError } from './respond.ts';

export function addVerify(program: Command): void {
  program
    .command('verify')
    .description('Check a receipt against a trust file, with no server.')
    .argument('<receipt>', 'the answer of GET /requests/{id}/receipt, or - for standard input')
    .requiredOption('--trust <file>', 'the answer of GET /audit/trust')
    .option('--json', 'answer in JSON')
    .addHelpText('after', '\nExample:\n  countersign verify receipt.json --trust trust.json')
    .action((path: string, options: OutputOptions & { trust: string }) =>
      respond(options, async () => {
        if (path === options.trust) throw new UsageError('The receipt and the trust file must be two files.');
        const [receipt, trust] = [await readFile(path), await readFile(options.trust)];
        const verification = await verifyReceipt(
          readDocument(receipt, 'The receipt'),
          readDocument(trust, 'The trust file'),
        );
        return { value: verification, lines: describeVerification(verification) };
      }),
    );
}
