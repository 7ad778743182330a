import { type Caller, type Refusal, refuse } from '@countersign/contracts';
import type { Scope } from '../store/scope.ts';

/** The caller as they stand now. They may have waited for a minute since they were authenticated. */
export function standingOf({ caller, people }: Scope): Caller | Refusal<'forbidden'> {
  // An application acts on its own authority, and judges for itself what a departed requester means.
  if (caller.owns !== undefined) return caller;
  const entry = people.byId(caller.id);
  if (!entry?.active) return refuse('forbidden', 'The caller has been deactivated.');
  return { ...caller, roles: caller.roles.filter((role) => entry.roles.includes(role)) };
}
