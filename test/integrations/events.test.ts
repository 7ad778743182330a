import type { CloudEvent } from '@countersign/contracts';
import { type TestTenant, useSystem } from '@countersign/test-kit';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { connect, credsAuthenticator, type JsMsg } from 'nats';
import { beforeAll, expect, test } from 'vitest';
import { describeVectors } from '../conformance/vectors.ts';

const system = useSystem();
const received: JsMsg[] = [];
let signals: CloudEvent[];

/** Causes events in most services, by people and by the system, with and without a request. */
async function beBusy(tenant: TestTenant): Promise<void> {
  const fin = await tenant.principal('fin', { roles: ['finance'], email: 'fin@example.com' });
  const [ann, ben] = [await tenant.principal('ann'), await tenant.principal('ben')];
  const stages = [{ name: 'finance', approvers: { roles: ['finance'] } }];
  await tenant.policy('pay', { name: 'pay', match: { action: 'pay' }, stages });
  await fin.ok('POST', '/delegations', { to: 'ben', until: new Date(Date.now() + 3_600_000).toISOString() });
  const sign = await fin.enrolKey();

  const payment = { action: 'pay', title: 'Pay Zoë', resources: [{ type: 'account', id: 'main' }] };
  const [paid, refused] = [
    await ann.ok('POST', '/requests', payment),
    await ann.ok('POST', '/requests', payment),
  ];
  await ann.refused('self-approval', 'POST', `/approvals/${paid.id}/approve`, {});
  await ben.ok('POST', `/approvals/${refused.id}/reject`, { reason: 'Twice' });
  await fin.ok('POST', `/requests/${paid.id}/votes`, sign(paid, ['pay/finance']));
  const execution = await ann.ok('POST', `/requests/${paid.id}/executions`, { digest: paid.digest });
  await ann.ok('POST', `/executions/${execution.id}/complete`, { outcome: 'succeeded' });
  await tenant.admin.ok('PATCH', `/principals/${ben.id}`, { active: false });
  await tenant.admin.ok('POST', '/webhooks', { url: 'http://127.0.0.1:9/hook', events: ['hold.*'] });
}

beforeAll(async () => {
  const tenant = await system.tenant();
  const issued = await tenant.admin.ok('POST', '/integrations', { name: 'all', from: 'earliest' });
  await beBusy(tenant);
  const awaited = new Set((await tenant.events()).map(({ id }) => id));

  const connection = await connect({
    servers: issued.url,
    authenticator: credsAuthenticator(Buffer.from(issued.creds)),
  });
  const consumer = await connection.jetstream().consumers.get(issued.stream, issued.consumer);
  for await (const message of await consumer.consume()) {
    received.push(message);
    message.ack();
    awaited.delete(message.json<CloudEvent>().id);
    if (awaited.size === 0) break;
  }
  await connection.close();
  signals = await tenant.events('signal');
});

function validator(): Ajv {
  const ajv = new Ajv({ strict: false });
  addFormats.default(ajv);
  return ajv;
}

test('an integration gets events of many kinds, as structured CloudEvents, and no signal', () => {
  expect(signals).not.toEqual([]);
  expect(new Set(received.map((message) => message.json<CloudEvent>().type)).size).toBeGreaterThan(15);
  for (const message of received) {
    expect(message.subject).toMatch(/^cs\.event\./);
    expect(message.headers?.get('Content-Type')).toBe('application/cloudevents+json');
    for (const attribute of Object.keys(message.json())) expect(attribute).toMatch(/^[a-z0-9]{1,20}$/);
  }
});

test('each event is what /asyncapi.json says of its subject', async () => {
  const { channels, components } = await (await fetch(`${system.url}/asyncapi.json`)).json();
  const ajv = validator();
  for (const [subject, messages] of Map.groupBy(received, (message) => message.subject)) {
    const [, , tenant, ...name] = subject.split('.');
    const { address, messages: declared } = channels[name.join('.')];
    expect(address.replace('{tenant}', tenant)).toBe(subject);

    const check = ajv.compile({ ...declared.event.payload, components });
    for (const event of messages.map((message) => message.json<CloudEvent>())) {
      expect(check(event) || check.errors, subject).toBe(true);
      expect(check({ ...event, data: 1 }), subject).toBe(false);
    }
  }
});

describeVectors('cloudevents', (vectors) => {
  test('each event follows the CloudEvents 1.0 schema', () => {
    const check = validator().compile(JSON.parse(vectors.read('cloudevents.json')));
    for (const message of received) expect(check(message.json()) || check.errors, message.subject).toBe(true);
    expect(check({ ...received[0].json<CloudEvent>(), time: 'today' })).toBe(false);
  });
});
