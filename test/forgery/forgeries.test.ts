import { hash, randomUUID } from 'node:crypto';
import type { Receipt, RequestView, TrustFile } from '@countersign/contracts';
import { canonicalJson, digestOf } from '@countersign/proofs';
import { testKey } from '@countersign/proofs/testing';
import { useSystem } from '@countersign/test-kit';
import { verifyReceipt } from '@countersign/verifier';
import { type Documents, Story } from '@countersign/verifier/testing';
import { describe, expect, test } from 'vitest';
import { Approver, type Company, finance, foundCompany } from './company.ts';
import { Intruder } from './intruder.ts';

const system = useSystem({ services: ['gateway', 'policy', 'voting', 'lock-manager', 'audit'] });

async function breakIn(stages?: object[]): Promise<Company & { intruder: Intruder }> {
  const company = await foundCompany(system, stages);
  return { ...company, intruder: new Intruder(system, company.id) };
}

/** The forgery is good enough to pass as an approval that was `logged`. It is `signed` that it fails, and why. */
async function expectOnlyLogged(receipt: Receipt, trust: TrustFile, reason: string): Promise<void> {
  const { assurance, state, reservations } = await verifyReceipt(receipt, trust);
  expect({ assurance, state }).toEqual({ assurance: 'logged', state: 'approved' });
  expect(reservations.map(({ code }) => code)).toContain(reason);
}

/** A request that Ann and Bob really approved, and its receipt. */
async function approved({ ann, bob, submit, receiptOf }: Company): Promise<Receipt> {
  const request = await submit();
  await ann.sign(request);
  await bob.sign(request);
  return receiptOf(request);
}

function retold({ content, plan, definitions }: Receipt, changes: Partial<Documents['content']> = {}): Story {
  return new Story({ content: { ...content, ...changes }, plan: structuredClone(plan), definitions });
}

test("an honest approval is signed, even when the intruder's own tools tell it", async () => {
  const company = await breakIn();
  const receipt = await approved(company);
  const story = receipt.votes.reduce((told, vote) => told.replay(vote), retold(receipt));
  for (const told of [receipt, await company.intruder.forge(story.decide())]) {
    expect(await verifyReceipt(told, company.trust)).toMatchObject({
      assurance: 'signed',
      signers: [company.ann.id, company.bob.id],
    });
  }
});

describe('the running server is made to approve', () => {
  test('by a vote cast with a planted token', async () => {
    const { ann, cat, intruder, submit, receiptOf, trust } = await breakIn();
    const request = await ann.sign(await submit());
    await (await intruder.actAs(cat)).approve({ id: request.id });
    await expectOnlyLogged(await receiptOf(request), trust, 'attested');
  });

  test('by swapping a public key', async () => {
    const { ann, cat, intruder, submit, receiptOf, trust } = await breakIn([
      { ...finance, signature: 'required' },
    ]);
    const key = testKey();
    const spki = Buffer.from(key.publicKey, 'base64');
    await intruder.write(
      'update policy.signing_keys set public_key = $3, fingerprint = $4 where tenant_id = $1 and id = $2',
      cat.keyId,
      spki,
      hash('sha256', spki),
    );
    await intruder.publish();
    const request = await ann.sign(await submit());
    await new Approver(cat.id, await intruder.actAs(cat), key, cat.keyId).sign(request);
    await expectOnlyLogged(await receiptOf(request), trust, 'unpinned-key');
  });

  test('by adding an approver', async () => {
    const { ann, mal, intruder, submit, receiptOf, trust } = await breakIn();
    await intruder.write(
      `update policy.principals set roles = '{finance}' where tenant_id = $1 and id = $2`,
      mal.id,
    );
    await intruder.publish();
    const request = await mal.sign(await ann.sign(await submit()));
    await expectOnlyLogged(await receiptOf(request), trust, 'outsider');
  });

  test('by removing the one who holds out against a quorum of all', async () => {
    const { ann, bob, cat, intruder, submit, receiptOf, trust } = await breakIn([
      { ...finance, quorum: 'all' },
    ]);
    await intruder.write(
      'update policy.principals set active = false where tenant_id = $1 and id = $2',
      cat.id,
    );
    await intruder.publish();
    const request = await bob.sign(await ann.sign(await submit()));
    await expectOnlyLogged(await receiptOf(request), trust, 'quorum');
  });

  test('by submitting in the name of the one who holds out', async () => {
    const { ann, bob, cat, intruder, receiptOf, trust } = await breakIn([{ ...finance, quorum: 'all' }]);
    const request = await (
      await intruder.actAs(cat)
    ).submitRequest({ action: 'pay', title: 'Pay', payload: { amount: 1 } });
    await bob.sign(await ann.sign(request));
    await expectOnlyLogged(await receiptOf(request), trust, 'pool-size');
  });

  test('by weakening a policy', async () => {
    const company = await breakIn();
    const { ann, intruder, receiptOf, trust } = company;
    const weak = { name: 'pay', match: { action: 'pay' }, stages: [{ ...finance, quorum: 1 }] };
    await intruder.write(
      `with version as (update policy.versions set id = $2, checksum = $3 where tenant_id = $1 and name = 'pay')
       insert into policy.documents (tenant_id, version_id, canonical, source) values ($1, $2, $4, '')`,
      randomUUID(),
      digestOf(weak),
      Buffer.from(canonicalJson(weak)),
    );
    const request = await submitOnce(
      company,
      100,
      ({ content }) => content.policies[0]?.checksum === digestOf(weak),
    );
    await expectOnlyLogged(await receiptOf(await ann.sign(request)), trust, 'other-policies');
  });

  test('by dropping a policy', async () => {
    const company = await breakIn();
    const { ann, bob, intruder, receiptOf, trust } = company;
    await intruder.write(
      `update policy.versions set status = 'retired' where tenant_id = $1 and name = 'large'`,
    );
    const request = await submitOnce(company, 5000, ({ content }) => content.policies.length === 1);
    await expectOnlyLogged(await receiptOf(await bob.sign(await ann.sign(request))), trust, 'other-policies');
  });

  test('by a delegation that was never given', async () => {
    const { ann, cat, mal, intruder, submit, receiptOf, trust } = await breakIn();
    await (
      await intruder.actAs(cat)
    ).createDelegation({ to: 'mal', until: new Date(Date.now() + 3_600_000).toISOString() });
    const request = await mal.sign(await ann.sign(await submit()), 'pay/finance', { onBehalfOf: cat.id });
    await expectOnlyLogged(await receiptOf(request), trust, 'delegation');
  });

  test('by an override from two admins of its own making', async () => {
    const { cat, mal, intruder, submit, receiptOf, trust } = await breakIn();
    await intruder.write(
      `update policy.principals set roles = '{admin}' where tenant_id = $1 and id = any($2)`,
      [cat.id, mal.id],
    );
    await intruder.publish();
    const { id } = await submit();
    for (const admin of [cat, mal])
      await (await intruder.actAs(admin)).overrideRequest({ id, ticket: 'INC-1' });
    await expectOnlyLogged(await receiptOf({ id }), trust, 'override');
  });

  /** The policy service finds a changed catalogue within a second. */
  async function submitOnce(
    company: Company & { intruder: Intruder },
    amount: number,
    isForged: (request: RequestView) => boolean,
  ): Promise<RequestView> {
    await company.intruder.publish();
    await expect.poll(async () => isForged(await company.submit(amount)), { interval: 200 }).toBe(true);
    return company.submit(amount);
  }
});

describe("a receipt is written with the server's keys", () => {
  /** Ann approves, and then the request is withdrawn, which gives the intruder its documents and her vote. */
  async function halfApproved({ ann, bot, submit, receiptOf }: Company): Promise<Story> {
    const { id } = await ann.sign(await submit());
    await bot.cancelRequest({ id });
    const receipt = await receiptOf({ id });
    return retold(receipt).replay(receipt.votes[0]!);
  }

  const stage = 'pay/finance';
  const patient = { ...finance, onTimeout: 'approve', escalate: [{ approvers: { users: ['mal'] } }] };

  test.each<
    [string, string, (story: Story, company: Company & { intruder: Intruder }) => Story | Promise<Story>]
  >([
    [
      'an inserted vote',
      'attested',
      async (story, { cat, intruder }) => story.attest(cat.id, await intruder.attestationKey()),
    ],
    [
      'an inserted vote under a key of its own',
      'unpinned-key',
      (story, { cat }) => story.vote(cat.id, testKey()),
    ],
    [
      "an accomplice's pinned key in an approver's name",
      'unpinned-key',
      (story, { cat, mal }) => story.vote(cat.id, mal.key),
    ],
    [
      'a delegation',
      'delegation',
      (story, { cat, mal }) => story.vote(mal.id, mal.key, { onBehalfOf: cat.id }),
    ],
    [
      'a reassignment',
      'reassignment',
      (story, { cat, mal }) => story.reassign(stage, cat.id, mal.id).vote(mal.id, mal.key),
    ],
    [
      'a timeout that opens the next tier',
      'escalation',
      (story, { mal }) => story.escalate(stage).vote(mal.id, mal.key),
    ],
    ['a timeout that approves', 'timeout', (story) => story.timeOut(stage)],
  ])('with %s', async (_, reason, forgery) => {
    const company = await breakIn([patient]);
    const story = await forgery(await halfApproved(company), company);
    await expectOnlyLogged(await company.intruder.forge(story.decide()), company.trust, reason);
  });

  test('with a plan that asks for less than its policy', async () => {
    const company = await breakIn();
    const receipt = await approved(company);
    receipt.plan.policies[0]!.stages[0]!.tiers[0]!.seats[0]!.count = 1;
    const story = retold(receipt).replay(receipt.votes[0]!).decide();
    await expectOnlyLogged(await company.intruder.forge(story), company.trust, 'quorum');
  });

  test('with a time outside the freeze that would have denied it', async () => {
    const company = await breakIn();
    const receipt = await approved(company);
    const freeze = `{ match: { when: "now > timestamp('2001-01-01T00:00:00Z')" }, effect: deny }`;
    await company.admin.putPolicy({ name: 'freeze', document: freeze });
    receipt.plan.plannedAt = '2000-01-01T00:00:00Z';
    const story = receipt.votes.reduce((told, vote) => told.replay(vote), retold(receipt)).decide();
    await expectOnlyLogged(
      await company.intruder.forge(story),
      await company.admin.getPinnedTrustFile(),
      'match',
    );
  });
});

describe('real votes do not move', () => {
  /** As they were signed, they fail outright. Attested again in their new place, they are only logged. */
  async function expectStuck(
    company: Company & { intruder: Intruder },
    votes: Receipt['votes'],
    newStory: () => Story,
  ): Promise<void> {
    const { intruder, trust } = company;
    const replayed = votes.reduce((story, vote) => story.replay(vote), newStory());
    await expect(verifyReceipt(await intruder.forge(replayed.decide()), trust)).rejects.toThrow(
      /The vote of .* is not good/,
    );

    const serverKey = await intruder.attestationKey();
    const attested = votes.reduce(
      (story, { voter, stages }) => story.attest(voter, serverKey, { stages }),
      newStory(),
    );
    await expectOnlyLogged(await intruder.forge(attested.decide()), trust, 'attested');
  }

  test.each([
    ['payload', { payload: { amount: 999 } }],
    ['request', { request: randomUUID() }],
    ['revision', { revision: 2 }],
  ])('to another %s', async (_, changes) => {
    const company = await breakIn();
    const receipt = await approved(company);
    await expectStuck(company, receipt.votes, () => retold(receipt, changes));
  });

  test('to another stage', async () => {
    const company = await breakIn([
      { ...finance, quorum: 1 },
      { ...finance, name: 'release', quorum: 1 },
    ]);
    const { ann, cat, submit, receiptOf } = company;
    const request = await cat.sign(await ann.sign(await submit()), 'pay/release');
    const receipt = await receiptOf(request);
    const [first, second] = receipt.votes;
    const swapped = [
      { ...second!, stages: first!.stages },
      { ...first!, stages: second!.stages },
    ];
    await expectStuck(company, swapped, () => retold(receipt));
  });

  test('to another tenant, where the same key is pinned', async () => {
    const stages = [{ ...finance, quorum: 1 }];
    const company = await breakIn(stages);
    const other = await foundCompany(system, stages, company.ann.key);
    const theirs = await other.receiptOf(await other.ann.sign(await other.submit()));
    const ours = await company.receiptOf(await company.cat.sign(await company.submit()));
    const { request, salt } = theirs.content;
    await expectStuck(company, [{ ...theirs.votes[0]!, voter: company.ann.id }], () =>
      retold(ours, { request, salt }),
    );
    await expect(verifyReceipt(theirs, company.trust)).rejects.toThrow(/is of tenant/);
  });
});
