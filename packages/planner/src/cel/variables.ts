import type { Content, Principal, Proposal } from '@countersign/contracts';
import { caselessList, toValue } from './values.ts';

/** The part of a proposal that shapes its plan. A request's `content` is one too. */
export type Subject = Pick<Proposal, 'action' | 'payload' | 'resources' | 'risk' | 'riskFactors'> &
  Partial<Pick<Content, 'groups'>>;

/** A principal, less what no plan depends on. */
export type Person = Omit<Principal, 'phone' | 'maxExecutions'>;

export function personValue(person: Person): Map<string, unknown> {
  const { id, name, kind, manager, email, displayName } = person;
  return new Map<string, unknown>(Object.entries({ id, name, kind, manager, email, displayName }))
    .set('roles', caselessList(person.roles))
    .set('attributes', toValue(person.attributes));
}

/** The variables that every dialect has. */
export function requestVariables(
  { action, payload = {}, resources = [], riskFactors = [] }: Subject,
  requester: Person,
  chain: readonly string[],
  now: Date,
): Map<string, unknown> {
  return new Map<string, unknown>([
    ['action', action],
    ['payload', toValue(payload)],
    ['requester', personValue(requester).set('chain', chain)],
    ['resources', toValue(resources.map(({ type, id, mode = 'exclusive' }) => ({ type, id, mode })))],
    ['riskFactors', toValue(riskFactors.map(({ category, severity }) => ({ category, severity })))],
    ['now', now],
  ]);
}
