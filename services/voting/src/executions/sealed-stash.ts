import type { Json } from '@countersign/contracts';
import type { Sealer } from '@countersign/runtime';
import type { ExecutionState } from './states.ts';

/** Bound to the request rather than the execution, so that a retry inherits it as it is. */
function purposeOf({ tenantId, requestId }: ExecutionState): string {
  return `stash ${tenantId} ${requestId}`;
}

export function sealStash(sealer: Sealer, state: ExecutionState, stash: Json): Buffer {
  return sealer.seal(Buffer.from(JSON.stringify(stash)), purposeOf(state));
}

export function openStash(sealer: Sealer, state: ExecutionState | undefined): Json {
  return state?.stash ? JSON.parse(sealer.open(state.stash, purposeOf(state)).toString()) : null;
}
