import { type Caller, may } from '@countersign/contracts';
import { matchesGlob } from '@countersign/planner';
import type { Transaction } from '@countersign/runtime';

export interface WorkSearch {
  caller: Caller;
  actions: readonly string[];
  /** Requests to leave out, by id. */
  tried: readonly string[];
  /** Resources that are known to be taken, as `type/id`. */
  busy: readonly string[];
}

const executableByCaller = `tenant_id = $1 and executable_at is not null and owner is not distinct from $4
  and (owner is not null or coalesce($2::uuid = any(executors), requester = $2 or $3))`;

/** The request that has been ready for longest, of those that the caller seems able to run. */
export async function findWork(
  tx: Transaction,
  { caller, actions, tried, busy }: WorkSearch,
): Promise<string | undefined> {
  const who = [tx.tenantId, caller.id, may(caller, 'executor'), caller.owns ?? null];
  // Globs are matched here, as policies match them, and there are far fewer actions than requests.
  const offered = await tx.query<{ action: string }>(
    `select distinct action from voting.requests where ${executableByCaller}`,
    who,
  );
  const wanted = offered
    .map(({ action }) => action)
    .filter((action) => actions.some((glob) => matchesGlob(glob, action)));
  if (wanted.length === 0) return undefined;

  const [oldest] = await tx.query<{ id: string }>(
    `select id from voting.requests
     where ${executableByCaller} and action = any($5) and id <> all($6::uuid[]) and not resources && $7::text[]
     order by executable_at, id limit 1`,
    [...who, wanted, tried, busy],
  );
  return oldest?.id;
}
