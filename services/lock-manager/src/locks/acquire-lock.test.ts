import { randomUUID } from 'node:crypto';
import type { Lease } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { describe, expect, it } from 'vitest';
import { list, reading, take, writing } from '../../test/lock-client.ts';

const system = useSystem();

describe('acquiring a lease', () => {
  it('gives it to one of many racing callers, for 30 seconds by default', async () => {
    const { admin } = await system.tenant();
    const race = Array.from({ length: 20 }, () =>
      admin.send<Lease>('POST', '/locks', { resources: [writing('a')] }),
    );
    const answers = await Promise.all(race);

    expect(answers.filter(({ code }) => code === 'locked')).toHaveLength(19);
    const { body } = answers.find(({ status }) => status === 201)!;
    expect(Date.parse(body.expiresAt) - Date.parse(body.grantedAt)).toBe(30_000);
    expect(Number.isSafeInteger(body.fencingToken)).toBe(true);
  });

  it('lets readers share, and keeps a writer out until the last has gone', async () => {
    const { admin } = await system.tenant();
    const readers = [await take(admin, [reading('a')]), await take(admin, [reading('a')])];
    for (const reader of readers) {
      await admin.refused('locked', 'POST', '/locks', { resources: [writing('a')] });
      await admin.ok('DELETE', `/locks/${reader.id}`);
    }

    const writer = await take(admin, [writing('a')]);
    expect(writer.fencingToken).toBeGreaterThan(readers[1]!.fencingToken);
    await admin.refused('locked', 'POST', '/locks', { resources: [reading('a')] });
  });

  it('takes all of a hundred resources or none', async () => {
    const { admin } = await system.tenant();
    const resources = Array.from({ length: 100 }, (_, index) => writing(`${index}`));
    const last = await take(admin, resources.slice(-1));
    await admin.refused('locked', 'POST', '/locks', { resources });
    expect(await list(admin, { resource: 'db/0' })).toEqual([]);

    await admin.ok('DELETE', `/locks/${last.id}`);
    expect((await take(admin, resources)).resources).toHaveLength(100);
  });

  it('says who holds the resource, for what purpose and until when, but not with which token', async () => {
    const tenant = await system.tenant();
    const [ann, bob] = await Promise.all([tenant.principal('ann'), tenant.principal('bob')]);
    const { expiresAt } = await take(ann, [writing('a')], { purpose: 'schema migration', owner: 'job-7' });

    expect(
      await bob.refused('locked', 'POST', '/locks', { resources: [writing('b'), reading('a')] }),
    ).toMatchObject({
      detail: `db/a is held by ann (schema migration) until ${expiresAt}.`,
      holders: [{ holder: ann.id, purpose: 'schema migration', expiresAt, fencingToken: null, owner: null }],
    });
  });

  it('never confuses one resource with another, or one tenant with another', async () => {
    const longest = {
      type: '山'.repeat(200),
      id: Array.from({ length: 500 }, (_, index) =>
        String.fromCodePoint(0x4e00 + ((index * 7919) % 20_000)),
      ).join(''),
    };
    const ids = [
      'a',
      'A',
      'a ',
      'a:b',
      'a/b',
      'b',
      '{a}',
      '}{',
      'a1',
      '1:a',
      '"a"',
      'a\\',
      'a\nb',
      'é',
      'e\u0301',
      'а',
      '🙂',
      'NULL',
    ];
    const resources = [...ids.map(writing), { type: 'db:a', id: 'b' }, { type: 'd', id: 'b/a' }, longest];

    for (const { admin } of [await system.tenant(), await system.tenant()]) {
      for (const resource of resources)
        expect((await take(admin, [resource])).resources).toMatchObject([resource]);
      for (const resource of resources)
        await admin.refused('locked', 'POST', '/locks', { resources: [resource] });
    }
  });

  it('gives every call with one idempotency key the same lease', async () => {
    const { admin } = await system.tenant();
    const headers = { 'idempotency-key': randomUUID() };
    const call = () => admin.ok<Lease>('POST', '/locks', { resources: [writing('a')], wait: '30s' }, headers);
    const [first, ...others] = [...(await Promise.all([call(), call(), call()])), await call()];

    expect(others).toEqual([first, first, first]);
    expect(await list(admin)).toHaveLength(1);
  });

  it.each([
    ['no resources', { resources: [] }, 'resources must not be empty'],
    ['a duplicate resource', { resources: [writing('a'), reading('a')] }, 'resources[1] repeats db/a'],
    [
      'too many resources',
      { resources: Array.from({ length: 101 }, (_, n) => writing(`${n}`)) },
      'at most 100',
    ],
    [
      'an unknown mode',
      { resources: [{ ...writing('a'), mode: 'write' }] },
      'mode must be one of: shared, exclusive',
    ],
    [
      "a name that could be a request's own",
      { resources: [{ type: '', id: 'request/1' }] },
      'type must not be empty',
    ],
    ['a zero ttl', { ttl: '0s' }, 'ttl must be at least 100ms'],
    ['an over-long ttl', { ttl: '61m' }, 'ttl must be at most 1h'],
    ['an over-long wait', { wait: '61s' }, 'wait must be at most 1m'],
  ])('refuses %s', async (_, body, message) => {
    const { admin } = await system.tenant();
    const problem = await admin.refused('validation', 'POST', '/locks', {
      resources: [writing('a')],
      ...body,
    });
    expect(problem.detail).toContain(message);
  });
});
