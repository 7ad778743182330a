import type { JsonObject, Page, RequestView } from '@countersign/contracts';
import type { Actor, System, TestTenant } from '@countersign/test-kit';

/** A tenant with a requester, three people in finance, and a policy `p` whose one stage `s` takes two of them. */
export interface Office {
  tenant: TestTenant;
  asker: Actor;
  ann: Actor;
  bob: Actor;
  cy: Actor;
}

export async function openOffice(
  system: System,
  stage: JsonObject = {},
  rest: JsonObject = {},
): Promise<Office> {
  const tenant = await system.tenant();
  const inFinance = (name: string): Promise<Actor> => tenant.principal(name, { roles: ['finance'] });
  const [asker, ann, bob, cy] = await Promise.all([
    tenant.principal('asker'),
    inFinance('ann'),
    inFinance('bob'),
    inFinance('cy'),
  ]);
  const stages = [{ name: 's', approvers: { roles: ['finance'] }, quorum: 2, ...stage }];
  await tenant.policy('p', { match: { action: 'pay' }, stages, ...rest });
  return { tenant, asker, ann, bob, cy };
}

type Known = Pick<RequestView, 'id'>;

export function pathOf({ id }: Known, rest = ''): string {
  return `/requests/${id}${rest}`;
}

export function submit(requester: Actor, fields: JsonObject = {}): Promise<RequestView> {
  return requester.ok('POST', '/requests', { action: 'pay', title: 'Pay invoice 1234', ...fields });
}

export function read(reader: Actor, request: Known, query = ''): Promise<RequestView> {
  return reader.ok('GET', pathOf(request, query));
}

export function post(actor: Actor, request: Known, action: string, body: object = {}): Promise<RequestView> {
  return actor.ok('POST', pathOf(request, action), body);
}

export function approve(voter: Actor, request: Known, fields: object = {}): Promise<RequestView> {
  return post(voter, request, '/votes', { decision: 'approve', ...fields });
}

export function reject(voter: Actor, request: Known, reason = 'Too much'): Promise<RequestView> {
  return post(voter, request, '/votes', { decision: 'reject', reason });
}

export async function inboxOf(voter: Actor): Promise<string[]> {
  const { items } = await voter.ok<Page<RequestView>>('GET', '/approvals');
  return items.map(({ id }) => id);
}

export function delegate(delegator: Actor, to: Actor, scope: JsonObject = {}): Promise<{ id: string }> {
  const until = new Date(Date.now() + 3_600_000).toISOString();
  return delegator.ok('POST', '/delegations', { to: to.name, until, ...scope });
}

/** The verbs of a request's published events, in order. Unlike a read, this moves nothing along. */
export async function verbsOf(tenant: TestTenant, { id }: Known): Promise<string[]> {
  const events = (await tenant.events()).filter(
    ({ type, subject }) => subject === id && type.includes('.request.'),
  );
  const sequenceOf = ({ data }: { data: unknown }): number => (data as { sequence: number }).sequence;
  return events
    .sort((one, other) => sequenceOf(one) - sequenceOf(other))
    .map(({ type }) => type.split('.')[2] ?? '');
}
