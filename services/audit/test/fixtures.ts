import type { CloudEvent, LogEntry, Page, RequestView, TrustFile } from '@countersign/contracts';
import { type FileVerification, openTrustedCheckpoint, verifyLogFile } from '@countersign/proofs';
import { internalContext, newId } from '@countersign/runtime';
import { type Actor, eventually, type System, type TestTenant } from '@countersign/test-kit';
import { OnEvent } from '../src/log/on-event.ts';

export function someEvents(
  { id: tenantid }: TestTenant,
  count: number,
  attributes: Partial<CloudEvent> = {},
): CloudEvent[] {
  return Array.from({ length: count }, (_, data) => ({
    specversion: '1.0',
    id: newId(),
    source: '/countersign/voting',
    type: 'countersign.test.happened.v1',
    subject: 'Zoë 山田 🙂',
    time: '2030-01-01T00:00:00.000001Z',
    datacontenttype: 'application/json',
    tenantid,
    data,
    ...attributes,
  }));
}

/** Hands events to the service as the stream would. */
export function deliver(system: System, tenant: TestTenant, events: CloudEvent[]): Promise<void> {
  return system
    .replica('audit')
    .get(OnEvent)
    .handle({ ...internalContext(tenant.id), consumer: 'log', events });
}

/** Waits until all that the tenant has committed so far is in the log. */
export async function caughtUp(system: System, tenant: TestTenant): Promise<CloudEvent[]> {
  const events = await tenant.events();
  const logged = () =>
    system.sql('select from audit.leaves where tenant_id = $1 and event_id = any($2)', [
      tenant.id,
      events.map(({ id }) => id),
    ]);
  await eventually('the log has caught up', async () => (await logged()).length === events.length);
  return events;
}

export async function search(reader: Actor, query: string): Promise<LogEntry[]> {
  return (await reader.ok<Page<LogEntry>>('GET', `/admin/audit-log?${query}`)).items;
}

export async function verifyFile(
  { admin }: TestTenant,
  contents: string | Buffer,
): Promise<FileVerification> {
  const trust = await admin.ok<TrustFile>('GET', '/audit/trust');
  return verifyLogFile(ReadableStream.from([Buffer.from(contents)]), (note) =>
    openTrustedCheckpoint(note, trust),
  );
}

/** A tenant in which `rex` has a request pending that `ann` may decide. */
export async function withRequest(
  system: System,
  policy: object = {},
): Promise<{ tenant: TestTenant; ann: Actor; rex: Actor; id: string }> {
  const tenant = await system.tenant();
  const [ann, rex] = [
    await tenant.principal('ann', { email: 'ann@example.com' }),
    await tenant.principal('rex'),
  ];
  await tenant.policy('pay', {
    match: { action: 'pay' },
    stages: [{ name: 'ok', approvers: { users: ['ann'] } }],
    ...policy,
  });
  const { id } = await rex.ok<RequestView>('POST', '/requests', { action: 'pay', title: 'Pay' });
  return { tenant, ann, rex, id };
}
