import { randomUUID } from 'node:crypto';
import type { CloudEvent, Lease, LeaseEntry, Page, Resource, TokenCheck } from '@countersign/contracts';
import { type Actor, eventually, type HttpAnswer, type TestTenant } from '@countersign/test-kit';

export const writing = (id: string): Resource => ({ type: 'db', id });
export const reading = (id: string): Resource => ({ type: 'db', id, mode: 'shared' });

/** For a lease that must outlast its test, however slow the machine. */
export function take(actor: Actor, resources: Resource[], terms: object = {}): Promise<Lease> {
  return actor.ok<Lease>('POST', '/locks', { resources, ttl: '10m', ...terms });
}

export async function list(actor: Actor, query: Record<string, string> = {}): Promise<LeaseEntry[]> {
  const page = await actor.ok<Page<LeaseEntry>>('GET', `/locks?${new URLSearchParams(query).toString()}`);
  return page.items;
}

export function check(actor: Actor, { type, id }: Resource, fencingToken: number): Promise<TokenCheck> {
  const query = new URLSearchParams({ type, id, fencingToken: String(fencingToken) });
  return actor.ok<TokenCheck>('GET', `/locks/check?${query.toString()}`);
}

export interface Waiter {
  id: string;
  answer: Promise<HttpAnswer<Lease>>;
  disconnect(): void;
}

/** Resolves once the call stands in the queue, so that the order of waiters is the order of these calls. */
export async function queue(actor: Actor, resources: Resource[], terms: object = {}): Promise<Waiter> {
  const purpose = randomUUID();
  const connection = new AbortController();
  const body = { resources, ttl: '10m', wait: '50s', purpose, ...terms };
  const answer = actor.send<Lease>('POST', '/locks', body, {}, connection.signal);
  answer.catch(() => undefined);
  const { id } = await eventually('the call is in the queue', async () =>
    (await list(actor, { state: 'waiting' })).find((entry) => entry.purpose === purpose),
  );
  return { id, answer, disconnect: () => connection.abort() };
}

export async function statesOf(actor: Actor, ...leases: { id: string }[]): Promise<string[]> {
  const entries = await list(actor);
  return leases.map(({ id }) => entries.find((entry) => entry.id === id)?.state ?? 'gone');
}

export async function eventsOf(tenant: TestTenant, verb: string): Promise<CloudEvent[]> {
  return (await tenant.events()).filter(({ type }) => type === `countersign.${verb}.v1`);
}
