import { createPublicKey, generateKeyPairSync, sign, verify } from 'node:crypto';
import { readFileSync } from 'node:fs';
import {
  type Decision,
  type JsonObject,
  type RequestEventData,
  RequestView,
  requestEvents,
} from '@countersign/contracts';
import { reasonDigest, voteStatement } from '@countersign/proofs';
import { useSystem } from '@countersign/test-kit';
import { describe, expect, test } from 'vitest';
import {
  approve,
  delegate,
  inboxOf,
  openOffice,
  pathOf,
  read,
  reject,
  submit,
  verbsOf,
} from '../../test/office.ts';

const system = useSystem();

describe('a vote', () => {
  test('is counted and explained, and wakes whoever waits for the decision', async () => {
    const { tenant, asker, ann, bob, cy } = await openOffice(system);
    const request = await submit(asker);
    const waiting = read(asker, request, '?wait=50s');

    const first = await approve(ann, request, { reason: 'Checked the invoice', channel: 'cli' });
    expect(RequestView.parse(first)).toEqual(first);
    expect(first.votes).toMatchObject([
      { voter: ann.id, counted: true, attested: true, channel: 'cli', reason: 'Checked the invoice' },
    ]);
    expect(first.stages).toMatchObject([
      { id: 'p/s', state: 'open', tier: 0, canVote: false, summary: '1 of 2 approvals.' },
    ]);
    expect(first.stages[0]?.waitingOn.map((id) => first.people[id]?.name).sort()).toEqual(['bob', 'cy']);
    expect((await read(cy, request)).allowedActions).toEqual([
      'approve',
      'reject',
      'abstain',
      'ask',
      'comment',
      'claim',
    ]);

    await bob.ok('POST', `/approvals/${request.id}/approve`);
    expect(await waiting).toMatchObject({
      state: 'approved',
      allowedActions: ['comment', 'cancel', 'execute'],
    });
    expect(await verbsOf(tenant, request)).toEqual([
      'submitted',
      'stage-opened',
      'voted',
      'voted',
      'approved',
    ]);
  });

  test('is published to its contract, with its reason sealed there and in the database', async () => {
    const { tenant, asker, ann } = await openOffice(system);
    const request = await reject(ann, await submit(asker), 'The supplier is my cousin');
    expect(request.decision).toEqual({
      state: 'rejected',
      cause: 'votes',
      by: ann.id,
      reason: 'The supplier is my cousin',
    });

    const events = (await tenant.events()).filter(({ subject }) => subject === request.id);
    for (const { type, data } of events) {
      expect(
        Object.values(requestEvents)
          .find((event) => event.type === type)
          ?.data.parse(data),
      ).toEqual(data);
    }
    const rows = await system.sql(
      `select data, convert_from(body, 'UTF8') from voting.request_events where request_id = $1`,
      [request.id],
    );
    expect(rows).toHaveLength(4);
    expect(JSON.stringify([events, rows])).not.toContain('cousin');
  });

  test('without a signature is attested by the server, over the same statement', async () => {
    const { tenant, asker, ann } = await openOffice(system, { quorum: 1 });
    const { id } = await approve(ann, await submit(asker));
    const [row] = await system.sql<{ data: RequestEventData<'voted'>; body: Buffer }>(
      `select data, body from voting.request_events where tenant_id = $1 and verb = 'voted'`,
      [tenant.id],
    );
    const { statement } = JSON.parse(row!.body.toString());
    const { publicKey, value: signature } = row!.data.signature;
    const key = createPublicKey({ key: Buffer.from(publicKey, 'base64'), format: 'der', type: 'spki' });
    expect(verify(null, Buffer.from(statement), key, Buffer.from(signature, 'base64'))).toBe(true);
    expect(JSON.parse(statement)).toMatchObject({
      type: 'countersign.vote.v1',
      request: id,
      voter: ann.id,
      stages: ['p/s'],
    });
  });

  test('that rejects needs a reason', async () => {
    const { asker, ann } = await openOffice(system);
    const { id } = await submit(asker);
    for (const body of [{}, { reason: ' ' }]) {
      expect((await ann.refused('validation', 'POST', `/approvals/${id}/reject`, body)).errors).toMatchObject(
        [{ field: 'reason' }],
      );
    }
  });

  test('that would starve a later stage is refused, naming that stage', async () => {
    const { tenant, asker, ann } = await openOffice(system);
    const stages: JsonObject[] = [
      { name: 'first', approvers: { roles: ['finance'] } },
      { name: 'final', approvers: { users: ['ann'] } },
    ];
    await tenant.policy('p', { match: { action: 'pay' }, stages });
    const { id } = await submit(asker);
    expect((await ann.refused('not-eligible', 'POST', `/approvals/${id}/approve`)).detail).toContain(
      'p/final',
    );
    expect(await inboxOf(ann)).toEqual([]);
  });

  test("by a delegate fills the delegator's seat, until the delegation is revoked", async () => {
    const { tenant, asker, ann } = await openOffice(system);
    const dee = await tenant.principal('dee');
    const delegation = await delegate(ann, dee);
    const [one, other] = [await submit(asker), await submit(asker)];
    expect((await read(dee, one)).stages).toMatchObject([{ canVote: true, onBehalfOf: [ann.id] }]);
    expect((await approve(dee, one, { onBehalfOf: 'ANN' })).votes).toMatchObject([
      { voter: dee.id, onBehalfOf: ann.id },
    ]);
    await ann.ok('DELETE', `/delegations/${delegation.id}`);
    await dee.refused('not-found', 'POST', `/approvals/${other.id}/approve`);
  });
});

describe('a signature', () => {
  test('holds for its own request, stage, decision, voter and key alone', async () => {
    const { asker, ann, bob } = await openOffice(system, { signature: 'required' });
    const [signAsAnn, signAsBob] = [await ann.enrolKey(), await bob.enrolKey()];
    const [request, other] = [await submit(asker), await submit(asker)];
    const vote = signAsAnn(request, ['p/s']);
    const path = pathOf(request, '/votes');

    await ann.refused('signature-required', 'POST', path, { decision: 'approve' });
    await ann.refused('bad-signature', 'POST', pathOf(other, '/votes'), { ...vote, digest: other.digest });
    await ann.refused('bad-signature', 'POST', path, { ...vote, decision: 'abstain' });
    await ann.refused('bad-signature', 'POST', path, { ...signAsAnn(request, ['p/t']), stages: ['p/s'] });
    await ann.refused('bad-signature', 'POST', path, { ...vote, reason: 'Added later', reasonSalt: 'salt' });
    await ann.refused('bad-signature', 'POST', path, {
      ...vote,
      signature: { ...(vote.signature as object), value: 'AAAA' },
    });
    await ann.refused('bad-signature', 'POST', path, signAsBob(request, ['p/s']));
    await bob.refused('bad-signature', 'POST', path, vote);
    await ann.refused('validation', 'POST', path, { ...vote, stages: undefined });
    expect((await approve(ann, request, vote)).votes).toMatchObject([
      { attested: false, algorithm: 'Ed25519', counted: true },
    ]);
  });

  test('covers a salted reason and the seat that it fills', async () => {
    const { tenant, asker, ann } = await openOffice(system, { signature: 'required' });
    const dee = await tenant.principal('dee');
    await delegate(ann, dee);
    const { publicKey, privateKey } = generateKeyPairSync('ed25519');
    const spki = publicKey.export({ type: 'spki', format: 'der' }).toString('base64');
    const key = await dee.ok<{ id: string }>('POST', '/me/keys', { algorithm: 'Ed25519', publicKey: spki });

    const { id, digest } = await submit(asker);
    const said = { decision: 'reject' as const, digest, stages: ['p/s'], onBehalfOf: ann.id };
    const signedAt = new Date().toISOString();
    const statement = voteStatement({
      ...said,
      tenant: tenant.id,
      request: id,
      voter: dee.id,
      reasonDigest: reasonDigest('pepper', 'No'),
      signedAt,
    });
    const vote = {
      ...said,
      reason: 'No',
      signature: { keyId: key.id, signedAt, value: sign(null, statement, privateKey).toString('base64') },
    };

    await dee.refused('validation', 'POST', pathOf({ id }, '/votes'), vote);
    expect((await dee.ok('POST', pathOf({ id }, '/votes'), { ...vote, reasonSalt: 'pepper' })).state).toBe(
      'rejected',
    );
  });
});

interface Case {
  name: string;
  people: { name: string; roles: string[] }[];
  requester: string;
  stage: JsonObject;
  votes: [string, Decision][];
  expect: { submit: string; steps: { vote: string; state: string }[] };
}

const sample = readFileSync(
  new URL('../../../../packages/quorum/cases/vote-sequences.jsonl', import.meta.url),
  'utf8',
)
  .trim()
  .split('\n')
  .map((line): Case => JSON.parse(line))
  .filter((_, index) => index % 7 === 0);

test.each(sample)('the sequence "$name" ends as it should', async (each) => {
  const tenant = await system.tenant();
  const actors = await Promise.all(each.people.map(({ name, roles }) => tenant.principal(name, { roles })));
  const actor = (name: string) => actors.find((one) => one.name === name)!;
  await tenant.policy('p', { stages: [{ name: 's', ...each.stage }] });

  const submitted = await actor(each.requester).send<RequestView>('POST', '/requests', {
    action: 'pay',
    title: each.name,
  });
  const steps = [];
  let request = submitted.body;
  for (const [voter, decision] of submitted.ok ? each.votes : []) {
    const { ok } = await actor(voter).send('POST', pathOf(request, '/votes'), {
      decision,
      reason: 'Because',
    });
    const cast = request.votes.length;
    request = await read(tenant.admin, request);
    const taken = request.votes[cast]?.counted ? 'counted' : 'repeat';
    steps.push({ vote: ok ? taken : 'refused', state: request.state });
  }
  expect({ submit: submitted.code ?? submitted.body.state, steps }).toEqual(each.expect);
});
