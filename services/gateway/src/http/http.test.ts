import { useSystem } from '@countersign/test-kit';
import { beforeAll, describe, expect, test } from 'vitest';

const system = useSystem();
let tenant, bot;

beforeAll(async () => {
  tenant = await system.tenant();
  bot = await tenant.principal('bot', { kind: 'agent' });
  await tenant.principal('ann');
  await tenant.policy('all', {
    match: { action: '*' },
    stages: [{ name: 'one', approvers: { users: ['ann'] } }],
  });
});

const withPayload = (json) => `{"action":"pay","title":"Pay","payload":${json}}`;

describe('bad input gets its problem, names its place and stores nothing', () => {
  test.for([
    ['broken JSON', '{"action": "pay",', 'validation', 'line 1'],
    ['a duplicate key', withPayload('{"amount":1,"amount":2}'), 'validation', 'payload.amount'],
    [
      'a number that a double would change',
      withPayload('{"id":9007199254740993}'),
      'validation',
      'payload.id',
    ],
    ['a NUL', withPayload('{"to":"a\\u0000b"}'), 'validation', 'payload.to'],
    ['a lone surrogate', withPayload('{"to":"\\ud83d"}'), 'validation', 'payload.to'],
    ['nesting 5,000 deep', withPayload(`{"a":${'['.repeat(5000)}${']'.repeat(5000)}}`), 'validation', '32'],
    ['a 300 KB body', withPayload(`{"a":"${'x'.repeat(300_000)}"}`), 'too-large', '256 KiB'],
    ['a 5 MB body', withPayload(`{"a":"${'x'.repeat(5_000_000)}"}`), 'too-large', '256 KiB'],
    [
      'bytes that are not UTF-8',
      Buffer.from(withPayload('{"to":"Müller"}'), 'latin1'),
      'validation',
      'UTF-8',
    ],
    ['an unknown field', '{"action":"pay","title":"Pay","titel":"x"}', 'validation', 'titel'],
    ['a field named __proto__', '{"action":"pay","title":"Pay","__proto__":{}}', 'validation', '__proto__'],
    ['a list for a body', '[]', 'validation', 'JSON object'],
    ['no body', undefined, 'validation', 'action is required'],
  ])('%s', async ([, body, code, place]) => {
    const before = await tenant.events();
    const problem = await bot.refused(code, 'POST', '/requests', body);
    expect(problem.detail).toContain(place);
    expect(await tenant.events()).toEqual(before);
  });

  test.for([
    ['/principals?limit=many', 'limit must be a number'],
    ['/principals?limit=1&limit=2', 'limit is given more than once'],
    ['/principals?limt=1', 'limt is not a known query parameter'],
    ['/principals?cursor=%00', 'cursor holds a NUL'],
    ['/principals?cursor=%ff', 'cursor is not percent-encoded UTF-8'],
    ['/principals?cursor=made-up', 'cursor is not one that this list gave'],
    ['/policies/a%00b', 'name holds a NUL'],
    ['/policies/%ff', 'could not be read'],
    ['/requests/nope', 'id must be an id'],
    [`/requests/${crypto.randomUUID()}?wait=61s`, 'wait must be at most 1m'],
  ])('GET %s', async ([path, detail]) => {
    expect((await tenant.admin.refused('validation', 'GET', path)).detail).toContain(detail);
  });

  test("a body cannot name another id than its path's", async () => {
    const problem = await tenant.admin.refused('validation', 'PATCH', `/principals/${bot.id}`, {
      id: tenant.admin.id,
    });
    expect(problem.errors).toEqual([{ field: 'id', message: 'belongs in the path, not the body' }]);
  });
});

test('what is signed comes back unchanged', async () => {
  const payload = '{"__proto__":{"x":1},"name":"Zoë 山田 🙂","rate":0.1}';
  const { id } = await bot.ok('POST', '/requests', withPayload(payload));
  const { content } = await bot.ok('GET', `/requests/${id}`);
  expect(Object.entries(content.payload).sort(([a], [b]) => a.localeCompare(b))).toEqual(
    Object.entries(JSON.parse(payload)),
  );
});

test.for([
  ['with a byte-order mark', Buffer.from(`\uFEFF${withPayload('{"to":"Zoë"}')}\r\n`), 'application/json'],
  ['in UTF-16', Buffer.from(`\uFEFF${withPayload('{"to":"Zoë"}')}`, 'utf16le'), 'application/json'],
  ["under curl's default type", withPayload('{"to":"Zoë"}'), 'application/x-www-form-urlencoded'],
])('a body %s reads like a clean one', async ([, body, type]) => {
  const request = await bot.ok('POST', '/requests', body, { 'content-type': type });
  expect(request.content.payload).toEqual({ to: 'Zoë' });
});

test("a problem follows RFC 9457, and carries the caller's trace", async () => {
  const traceparent = '00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01';
  const { headers, body } = await bot.send('GET', '/nowhere?secret=1', undefined, { traceparent });
  expect(headers.get('content-type')).toMatch(/^application\/problem\+json/);
  expect(body).toEqual({
    type: '/errors/not-found',
    title: 'Not found',
    status: 404,
    detail: 'No operation answers GET here. See /openapi.json.',
    instance: '/api/v1/nowhere',
    traceId: '4bf92f3577b34da6a3ce929d0e0e4736',
  });
});

test('health and the OpenAPI document need no token', async () => {
  const get = async (path) => (await fetch(system.url + path)).json();
  expect(await get('/healthz')).toEqual({ alive: true });
  expect(await get('/readyz')).toEqual({ ready: true, postgres: true, nats: true, redis: true });
  expect((await get('/openapi.json')).paths['/api/v1/requests/{id}/votes'].post.operationId).toBe('castVote');
});

test("an admin sees every service's dead letters as one list, and can discard them", async () => {
  const ids = ['audit', 'voting', 'notifier'].map((service, index) => [
    service,
    `01900000-0000-7000-8000-00000000000${index}`,
  ]);
  for (const [service, id] of ids) {
    await system.sql(
      `insert into ${service}.dead_letters values ($1, $2, 'gone', 's', '{}', 'a bug', 5, now())`,
      [tenant.id, id],
    );
  }
  const first = await tenant.admin.ok('GET', '/admin/dead-letters?limit=2');
  const rest = await tenant.admin.ok('GET', `/admin/dead-letters?cursor=${first.nextCursor}`);
  expect([...first.items, ...rest.items].map(({ service, id }) => [service, id])).toEqual(ids);

  for (const [service, id] of ids) await tenant.admin.ok('DELETE', `/admin/dead-letters/${service}/${id}`);
  expect(await tenant.admin.ok('GET', '/admin/dead-letters')).toEqual({ items: [], nextCursor: null });
});
