import { glob, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { CheckName } from '../checks/index.ts';

export interface Bug {
  readonly description: string;
  /** Each text of the bundle, and what takes its place. */
  readonly patches: readonly (readonly [text: string, replacement: string])[];
}

const after = (text: string, added: string) => [text, `${text} ${added}`] as const;

/** For each check, a bug in the product that it must catch. */
export const bugs: Record<CheckName, Bug> = {
  acknowledged: {
    description: 'an edit is answered, and rolled back',
    patches: [
      after(
        'async commit(session, tx, pending) {',
        `if (pending.facts.some(({ fact }) => fact.definition.verb === 'revised')) return void await session.send('rollback');`,
      ),
    ],
  },
  'one-decision': {
    description: 'a completed request can be cancelled',
    patches: [
      after('function whyNotCancel(request, caller) {', `if (request.state === 'completed') return;`),
    ],
  },
  quorum: {
    description: 'one approval meets any quorum',
    patches: [after('function approvalsNeeded(quorum, poolSize) {', 'return 1;')],
  },
  'one-execution': {
    description: 'a completed request can be started again',
    patches: [
      after(
        'function whyNotStart(request, executor, digest) {',
        `if (request.state === 'completed') return;`,
      ),
    ],
  },
  'leases-apart': {
    description: 'neither Redis nor the journal sees a conflict',
    patches: [
      after('local function isBehind(lease, claim)', 'do return false end'),
      after('async function refuseOvertaking(tx, claims) {', 'return;'),
    ],
  },
  'tokens-rise': {
    description: 'fencing tokens wrap around',
    patches: [['fencingToken: lease.ticket,', 'fencingToken: 1 + lease.ticket % 65521,']],
  },
  'logged-once': {
    description: 'events that missed their first publication stay in the outbox',
    patches: [after('async sendDue(context) {', 'return;')],
  },
  checkpoints: {
    description: 'some checkpoints claim one leaf more than their root covers',
    patches: [
      after('function signCheckpoint({ origin, size, root }, signer) {', 'if (size % 3 === 2) size += 1;'),
    ],
  },
  receipts: {
    description: "a receipt's inclusion proofs are in the wrong order",
    patches: [['proof: prove(path)', 'proof: prove(path).reverse()']],
  },
  timers: {
    description: 'a timer is cleared without its signal',
    patches: [
      [
        'for (const { kind, subject, version, due_at } of due)',
        'for (const { kind, subject, version, due_at } of [])',
      ],
    ],
  },
  deliveries: {
    description: 'some posts to a webhook count as sent, and are not',
    patches: [
      after('const { url, secret, old } = settings;', `if (id.endsWith('0')) return { messageId: id };`),
    ],
  },
  quotas: {
    description: 'quota is never given back',
    patches: [after('function less(amount, taken) {', 'return amount;')],
  },
  projections: {
    description: 'nothing leaves an inbox',
    patches: [after('async function deleteInboxEntries(tx, entries) {', 'return;')],
  },
  'dead-letters': {
    description: 'a consumer gives up on an event at the first outage',
    patches: [
      ['this.throughOutages(() => this.handle(tenantId, bodies))', 'this.handle(tenantId, bodies)'],
      ['if (failed.some(({ fault }) => isOutage(fault))) return message.nak(outageRetryMs);', ''],
      ['retryDelaysMs[attempts - 1]', 'undefined'],
    ],
  },
  answers: {
    description: "the database's outages are answered with 500",
    patches: [after('function isOutage(error) {', 'if (!(error instanceof Unavailable)) return false;')],
  },
  'rolling-restart': {
    description: 'SIGTERM ends a service at once',
    patches: [after('await untilRequested(stopRequest());', 'process.exit(0);')],
  },
};

/** Patches a copy of the bundle. */
export async function plant(planted: readonly Bug[], bundleFolder: string): Promise<void> {
  const files = new Map<string, string>();
  for await (const path of glob('*.js', { cwd: bundleFolder }))
    files.set(join(bundleFolder, path), await readFile(join(bundleFolder, path), 'utf8'));

  for (const [text, replacement] of planted.flatMap(({ patches }) => patches)) {
    const holders = [...files].filter(([, code]) => code.includes(text));
    if (holders.length === 0)
      throw new Error(`The bundle no longer holds "${text}". Update ${import.meta.filename}.`);
    for (const [path, code] of holders) {
      const patched = code.replaceAll(text, () => replacement);
      files.set(path, patched);
      await writeFile(path, patched);
    }
  }
}
