import { KeyAlgorithm, type RequestView, voting } from '@countersign/contracts';
import { softwarePasskey, testKey } from '@countersign/proofs/testing';
import { eventually, useSystem } from '@countersign/test-kit';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { approve, inboxOf, openOffice, pathOf, submit, verbsOf } from '../../test/office.ts';
import { enrol, trustOf, verified } from '../../test/signing.ts';

const system = useSystem();

test('Ed25519, ML-DSA-65 and every kind of passkey give a signed receipt', async () => {
  const { tenant, asker, ann } = await openOffice(system, { quorum: 1, signature: 'required' });
  const { passkeyOrigin } = await trustOf(tenant.admin);
  const passkeys = (['ES256', 'Ed25519', 'RS256'] as const).map((scheme) =>
    softwarePasskey(passkeyOrigin, scheme),
  );

  for (const key of [testKey('Ed25519'), testKey('ML-DSA-65'), ...passkeys]) {
    const { approval } = await enrol(ann, key);
    const request = await submit(asker);
    const { votes } = await approve(ann, request, approval(request));
    expect(votes).toMatchObject([{ algorithm: key.algorithm, attested: false, counted: true }]);
    expect((await verified(asker, request, await trustOf(tenant.admin))).assurance).toBe('signed');
  }
});

test.each(KeyAlgorithm.options)(
  "a %s signature is refused if it is another key's or another request's",
  async (algorithm) => {
    const { tenant, asker, ann } = await openOffice(system);
    const { passkeyOrigin } = await trustOf(tenant.admin);
    const { approval } = await enrol(ann, testKey(algorithm, passkeyOrigin));
    const [request, other] = [await submit(asker), await submit(asker)];
    const stranger = testKey(algorithm, passkeyOrigin);
    const good = approval(request);

    for (const body of [
      approval(request, (statement) => stranger.sign(statement)),
      { ...good, signature: approval(other).signature },
      { ...good, signature: { ...good.signature, value: 'AAAA' } },
      { ...good, signature: { ...good.signature, authenticatorData: 'AAAA' } },
    ]) {
      await ann.refused('bad-signature', 'POST', pathOf(request, '/votes'), body);
    }
    expect((await approve(ann, request, good)).votes).toHaveLength(1);
  },
);

test("a passkey's vote is refused from another site, or without its user verified, and the answer says which", async () => {
  const { tenant, asker, ann } = await openOffice(system);
  const passkey = softwarePasskey((await trustOf(tenant.admin)).passkeyOrigin);
  const { approval } = await enrol(ann, passkey);
  const request = await submit(asker);

  for (const [quirks, cause] of [
    [{ clientData: { origin: 'https://elsewhere.example' } }, 'used on a site other than'],
    [{ flags: 0x01 }, 'did not verify its user'],
  ] as const) {
    const body = approval(request, (statement) => passkey.sign(statement, quirks));
    expect((await ann.refused('bad-signature', 'POST', pathOf(request, '/votes'), body)).detail).toContain(
      cause,
    );
  }
});

test('a stage that lists algorithms takes no other', async () => {
  const { asker, ann } = await openOffice(system, { signature: ['ML-DSA-65', 'passkey'] });
  const [classical, quantum] = [await enrol(ann, testKey('Ed25519')), await enrol(ann, testKey('ML-DSA-65'))];
  const request = await submit(asker);
  const { detail } = await ann.refused(
    'signature-required',
    'POST',
    pathOf(request, '/votes'),
    classical.approval(request),
  );
  expect(detail).toContain('ML-DSA-65 or passkey');
  expect((await approve(ann, request, quantum.approval(request))).votes).toMatchObject([{ counted: true }]);
});

describe('a revoked key', () => {
  test('takes its approval with it unprompted, and the receipt of the later decision verifies', async () => {
    const { tenant, asker, ann, bob, cy } = await openOffice(system);
    const { keyId, approval } = await enrol(ann, testKey());
    const request = await submit(asker);
    await approve(ann, request, approval(request));
    await ann.ok('DELETE', `/keys/${keyId}`);

    await expect.poll(() => verbsOf(tenant, request)).toContain('vote-discounted');
    expect(await inboxOf(ann)).toEqual([request.id]);
    await ann.refused('bad-signature', 'POST', pathOf(request, '/votes'), approval(request));
    expect(await approve(bob, request)).toMatchObject({
      state: 'pending',
      votes: [{ whyNot: 'key-revoked' }, {}],
    });
    await approve(cy, request);
    const { votes } = await verified(asker, request, await trustOf(tenant.admin));
    expect(votes.map(({ counted }) => counted)).toEqual([false, true, true]);
  });

  test('leaves an earlier receipt verifying, and signed under the trust file of its time', async () => {
    const { tenant, asker, ann } = await openOffice(system, { quorum: 1 });
    const { keyId, approval } = await enrol(ann, testKey());
    const request = await submit(asker);
    await approve(ann, request, approval(request));
    const then = await trustOf(tenant.admin);
    await ann.ok('DELETE', `/keys/${keyId}`);

    expect(await verified(asker, request, then)).toMatchObject({ state: 'approved', assurance: 'signed' });
    expect(await verified(asker, request, await trustOf(tenant.admin))).toMatchObject({
      assurance: 'logged',
    });
  });

  test.each([
    ['an earlier approval', 'ann', { state: 'pending' }],
    ['the deciding vote itself', 'bob', { type: '/errors/bad-signature' }],
  ] as const)(
    'that signed %s decides nothing, though that vote was already waiting for its lock',
    async (_, who, answer) => {
      const office = await openOffice(system);
      const keys = { ann: await enrol(office.ann, testKey()), bob: await enrol(office.bob, testKey()) };
      const request = await submit(office.asker);
      await approve(office.ann, request, keys.ann.approval(request));

      const lock = await holdLock(request);
      const deciding = office.bob.send('POST', pathOf(request, '/votes'), keys.bob.approval(request));
      await lock.awaited();
      await office[who].ok('DELETE', `/keys/${keys[who].keyId}`);
      await lock.release();
      expect((await deciding).body).toMatchObject(answer);
    },
  );
});

test('a vote that a channel relays is attested, bound to the digest shown, and records its message', async () => {
  const { tenant, asker, ann } = await openOffice(system);
  const { id, digest } = await submit(asker);
  const asAnn = { tenantId: tenant.id, caller: { id: ann.id, kind: 'human', roles: [] } } as const;
  const click = { id, digest, decision: 'approve', channel: 'slack', message: 'D1 1700000000.1' } as const;

  expect(await system.call(voting.relayVote, { ...click, digest: '0'.repeat(64) }, asAnn)).toMatchObject({
    code: 'stale-digest',
  });
  expect(await system.call(voting.relayVote, click, asAnn)).toMatchObject({
    votes: [{ voter: ann.id, attested: true, channel: 'slack', message: click.message }],
  });
});

async function holdLock({ id }: RequestView): Promise<Record<'awaited' | 'release', () => Promise<unknown>>> {
  const client = new pg.Client(system.postgres.url);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query('begin');
  const { rows } = await client.query(
    'select pg_backend_pid() as pid from voting.requests where id = $1 for update',
    [id],
  );
  const waiters = (): Promise<object[]> =>
    system.sql('select from pg_stat_activity where $1 = any(pg_blocking_pids(pid))', [rows[0].pid]);
  return {
    awaited: () => eventually('a command waits for the lock', async () => (await waiters()).length > 0),
    release: () => client.query('rollback'),
  };
}
