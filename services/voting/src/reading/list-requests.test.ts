import type { JsonObject, Page, RequestView } from '@countersign/contracts';
import { type Actor, useSystem } from '@countersign/test-kit';
import { beforeAll, describe, expect, test } from 'vitest';

const system = useSystem();
const inAnHour = () => new Date(Date.now() + 3_600_000).toISOString();

const submit = (who: Actor, title: string, fields: JsonObject = {}) =>
  who.ok<RequestView>('POST', '/requests', { action: 'pay.invoice', title, ...fields });
const search = (who: Actor, query = '') => who.ok<Page<RequestView>>('GET', `/requests?${query}`);
const titles = async (who: Actor, query = '') =>
  (await search(who, query)).items.map(({ content }) => content.title);

async function setUp() {
  const tenant = await system.tenant();
  const [ann, bob, rita] = [
    await tenant.principal('ann'),
    await tenant.principal('bob'),
    await tenant.principal('rita'),
  ];
  const bot = await tenant.principal('bot', { kind: 'agent', manager: 'rita' });
  await tenant.principal('deployer', { kind: 'service', roles: ['ops'] });
  const reviewBy = (user: string) => [{ name: 'review', approvers: { users: [user] } }];
  await tenant.policy('Payments', { match: { action: 'pay.*' }, stages: reviewBy('ann') });
  await tenant.policy('deploys', {
    match: { action: 'deploy' },
    stages: reviewBy('bob'),
    execute: { by: { roles: ['ops'] } },
  });
  return { tenant, admin: tenant.admin, ann, bob, rita, bot };
}

describe('filters', () => {
  let admin: Actor;

  beforeAll(async () => {
    const scene = await setUp();
    const { tenant, ann, rita, bot } = scene;
    admin = scene.admin;
    const chairs = await submit(rita, 'Chairs', {
      payload: { amount: 90, department: 'R&D', cost: { centre: 4100 }, urgent: true, 'a"b$': 1 },
      resources: [{ type: 'account', id: 'prod_1' }],
    });
    await submit(bot, '50% off', {
      action: 'pay.refund',
      payload: { amount: '1250.50', department: 'Sales', lines: [{ price: 1 }, { price: 99 }] },
      resources: [{ type: 'account', id: 'prod-1' }],
    });
    await submit(bot, 'Release', { action: 'deploy', payload: { amount: 'n/a', cost: { centre: '4100' } } });
    await submit(rita, 'Draft', { draft: true });
    await ann.ok('POST', `/requests/${chairs.id}/votes`, { decision: 'approve' });
    await system.sql(
      `update voting.requests set submitted_at = '2020-03-29T22:30Z', decided_at = '2020-04-02T10:00Z'
       where tenant_id = $1 and id = $2`,
      [tenant.id, chairs.id],
    );
  });

  test.each([
    ['', ['Draft', 'Release', '50% off', 'Chairs']],
    ['state=approved&state=draft', ['Draft', 'Chairs']],
    ['action=deploy', ['Release']],
    ['action=PAY.ref*', ['50% off']],
    ['action=pay', []],
    ['requester=BOT', ['Release', '50% off']],
    ['approver=ann', ['50% off', 'Chairs']],
    ['resource=account/prod_1', ['Chairs']],
    ['resource=account/prod?1', ['50% off', 'Chairs']],
    ['policy=payments', ['50% off', 'Chairs']],
    ['title=%25', ['50% off']],
    ['title=hair', ['Chairs']],
    ['to=2020-03-29', ['Chairs']],
    ['to=2020-03-29&timeZone=Europe/Paris', []],
    ['from=2020-03-30&to=2020-03-30&timeZone=Europe/Paris', ['Chairs']],
    ['from=2020-03-30', ['Release', '50% off']],
    ['from=2020-03-29T22:30:00Z&to=2020-03-30T00:31:00%2B02:00', ['Chairs']],
    ['to=2020-03-29T22:30:00Z', []],
    ['decidedFrom=2020-04-02&decidedTo=2020-04-02', ['Chairs']],
    ['payload.department=R%26D', ['Chairs']],
    ['payload.amount=90.0', ['Chairs']],
    ['payload.cost.centre=4100', ['Release', 'Chairs']],
    ['payload.urgent=true', ['Chairs']],
    ['payload.lines.price=99', ['50% off']],
    ['payload.a"b$=1', ['Chairs']],
    ['payload.__proto__=1', []],
    ['payload.=1', []],
    ['payloadMin.amount=90', ['50% off', 'Chairs']],
    ['payloadMin.amount=100&payloadMax.amount=1250.5', ['50% off']],
    ['payloadMax.amount=89.99', []],
    ['payloadMin.lines.price=2&payloadMax.lines.price=98', []],
    ['requester=bot&approver=ann&payloadMin.amount=-1', ['50% off']],
  ])('%s', async (query, expected) => {
    expect(await titles(admin, query)).toEqual(expected);
  });

  test.each([
    ['state=done', 'state[0]'],
    ['requester=nobody', 'requester'],
    ['approver=nobody', 'approver'],
    ['from=03/04/2020', 'from'],
    ['to=2021-02-29', 'to'],
    ['from=0000-01-01', 'from'],
    ['timeZone=Mars/Olympus', 'timeZone'],
    ['timeZone=%2B01:00', 'timeZone'],
    ['payloadMin.amount=1,5', 'payloadMin.amount'],
    ['payloadMax.amount=1e999', 'payloadMax.amount'],
    [`payload${'.a'.repeat(40)}=1`, 'payload'],
    [Array.from({ length: 11 }, (_, index) => `payload.f${index}=1`).join('&'), 'payload'],
    ['cursor=abc', 'cursor'],
  ])('%s is refused by name', async (query, field) => {
    const { errors } = await admin.refused('validation', 'GET', `/requests?${query}`);
    expect(errors).toMatchObject([{ field }]);
  });
});

test('search finds exactly the requests that each person can read', async () => {
  const { tenant, ann, bob, rita, bot } = await setUp();
  const roleHolder = (name: string, role: string) => tenant.principal(name, { roles: [role] });
  const [ops, formerOps] = [await roleHolder('ops', 'ops'), await roleHolder('former', 'ops')];
  const [executor, auditor] = [await roleHolder('runner', 'executor'), await roleHolder('al', 'auditor')];
  const [dee, stranger] = [await tenant.principal('dee'), await tenant.principal('stranger')];
  await ann.ok('POST', '/delegations', { to: 'dee', until: inAnHour(), actions: ['pay.refund'] });
  const all = [
    await submit(rita, 'Invoice'),
    await submit(bot, 'Refund', { action: 'pay.refund' }),
    await submit(bot, 'Release', { action: 'deploy' }),
    await submit(rita, 'Draft', { draft: true }),
  ];
  await tenant.admin.ok('PATCH', `/principals/${formerOps.id}`, { roles: [] });

  for (const [who, expected] of [
    [rita, ['Invoice', 'Refund', 'Release', 'Draft']],
    [auditor, ['Invoice', 'Refund', 'Release', 'Draft']],
    [bot, ['Refund', 'Release']],
    [ann, ['Invoice', 'Refund']],
    [executor, ['Invoice', 'Refund']],
    [dee, ['Refund']],
    [bob, ['Release']],
    [ops, ['Release']],
    [formerOps, []],
    [stranger, []],
    [(await system.tenant()).admin, []],
  ] as const) {
    const answers = await Promise.all(all.map(({ id }) => who.send<RequestView>('GET', `/requests/${id}`)));
    expect(
      answers.filter(({ ok }) => ok).map(({ body }) => body.content.title),
      who.name,
    ).toEqual(expected);
    expect((await titles(who)).toReversed(), who.name).toEqual(expected);
  }
});

test('pages are full and repeat nothing, while requests arrive and hidden ones lie between', async () => {
  const { tenant, ann, rita } = await setUp();
  const dee = await tenant.principal('dee');
  await ann.ok('POST', '/delegations', { to: 'dee', until: inAnHour(), actions: ['pay.refund'] });
  for (const title of ['1', '2', '3', '4']) {
    await submit(rita, title, { action: 'pay.refund' });
    await Promise.all([1, 2, 3].map(() => submit(rita, 'Hidden')));
  }

  const first = await search(dee, 'limit=2');
  await submit(rita, '5', { action: 'pay.refund' });
  const second = await search(dee, `limit=2&cursor=${first.nextCursor}`);
  expect([first, second].map(({ items }) => items.map(({ content }) => content.title))).toEqual([
    ['4', '3'],
    ['2', '1'],
  ]);
  expect(second.nextCursor).toBeNull();
});

test('after thousands of candidates that cannot be shown, a page comes back short and the next goes on', async () => {
  const { rita } = await setUp();
  const { id } = await submit(rita, 'Behind them');
  // Rows with no events are never shown, and these ids sort ahead of any real one.
  await system.sql(
    `insert into voting.requests select copy.* from voting.requests as original, generate_series(1, 2500) as n,
       jsonb_populate_record(original, jsonb_build_object('id', 'f' || substr(md5(n::text), 2))) as copy
     where original.id = $1`,
    [id],
  );
  const first = await search(rita);
  expect(first.items).toEqual([]);
  expect(await search(rita, `cursor=${first.nextCursor}`)).toMatchObject({
    items: [{ id }],
    nextCursor: null,
  });
});

test("a parent's children are found by it", async () => {
  const { rita } = await setUp();
  const parent = await submit(rita, 'Parent');
  await submit(rita, 'Child', { parent: parent.id });
  expect(await titles(rita, `parent=${parent.id}`)).toEqual(['Child']);
});
