import { limits } from '@countersign/contracts';
import { decodeJson, encodeJson } from '../bus/json.ts';
import type { Context } from '../context.ts';
import type { Sealer } from '../sealer.ts';
import type { NewAnswer, Transaction } from './transaction.ts';

export interface StoredAnswer {
  fingerprint: Buffer;
  answer: Buffer;
  expired: boolean;
}

interface Owner {
  principalId: string;
  key: string;
}

function purposeOf({ tenantId, caller }: Context): string {
  return `answer ${tenantId} ${caller.id}`;
}

function withoutSecrets(output: unknown, secrets: readonly string[]): unknown {
  if (secrets.length === 0) return output;
  return Object.fromEntries(Object.entries(output ?? {}).filter(([field]) => !secrets.includes(field)));
}

/** Fails with a unique violation if a key already has an answer. */
export async function storeAnswers(tx: Transaction, sealer: Sealer, answers: NewAnswer[]): Promise<void> {
  const seal = ({ context, idempotency, output }: NewAnswer): Buffer =>
    sealer.seal(encodeJson(withoutSecrets(output, idempotency.secrets)), purposeOf(context));
  await tx.query(
    `insert into ${tx.schema}.idempotency_keys (tenant_id, principal_id, key, fingerprint, answer, expires_at)
     select $1, *, now() + $6 * interval '1 ms' from unnest($2::uuid[], $3::text[], $4::bytea[], $5::bytea[])`,
    [
      tx.tenantId,
      answers.map(({ context }) => context.caller.id),
      answers.map(({ idempotency }) => idempotency.key),
      answers.map(({ idempotency }) => idempotency.fingerprint),
      answers.map(seal),
      limits.idempotencyMs,
    ],
  );
}

export async function findAnswers(tx: Transaction, owners: Owner[]): Promise<(StoredAnswer | undefined)[]> {
  const rows = await tx.query<StoredAnswer & { position: number }>(
    `select position, fingerprint, answer, expires_at <= now() as expired
     from unnest($2::uuid[], $3::text[]) with ordinality as wanted (principal_id, key, position)
     join ${tx.schema}.idempotency_keys using (principal_id, key) where tenant_id = $1`,
    [tx.tenantId, owners.map(({ principalId }) => principalId), owners.map(({ key }) => key)],
  );
  const found = new Map(rows.map((row) => [row.position - 1, row]));
  return owners.map((_, index) => found.get(index));
}

/** Frees a key that has expired but has not been swept away yet. */
export async function forgetAnswer(tx: Transaction, { principalId, key }: Owner): Promise<undefined> {
  await tx.query(
    `delete from ${tx.schema}.idempotency_keys
     where tenant_id = $1 and principal_id = $2 and key = $3 and expires_at <= now()`,
    [tx.tenantId, principalId, key],
  );
}

export function openAnswer(sealer: Sealer, context: Context, stored: StoredAnswer): unknown {
  return decodeJson(sealer.open(stored.answer, purposeOf(context)));
}
