import { randomUUID } from 'node:crypto';
import type { Receipt } from '@countersign/contracts';
import { testKey } from '@countersign/proofs/testing';
import { useSystem } from '@countersign/test-kit';
import { verifyReceipt } from '@countersign/verifier';
import { type Documents, Story } from '@countersign/verifier/testing';
import { describe, expect, test } from 'vitest';
import { breakIn, type BrokenInto, whyOnlyLogged } from './break-in.ts';
import { type Company, finance, foundCompany } from './company.ts';

const system = useSystem({ services: ['gateway', 'policy', 'voting', 'audit'] });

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
  const company = await breakIn(system);
  const receipt = await approved(company);
  const story = receipt.votes.reduce((told, vote) => told.replay(vote), retold(receipt));
  for (const told of [receipt, await company.intruder.forge(story.decide())]) {
    expect(await verifyReceipt(told, company.trust)).toMatchObject({
      assurance: 'signed',
      signers: [company.ann.id, company.bob.id],
    });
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

  test.each<[string, string, (story: Story, company: BrokenInto) => Story | Promise<Story>]>([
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
    const company = await breakIn(system, [patient]);
    const story = await forgery(await halfApproved(company), company);
    expect(await whyOnlyLogged(await company.intruder.forge(story.decide()), company.trust)).toContain(
      reason,
    );
  });

  test('with a plan that asks for less than its policy', async () => {
    const company = await breakIn(system);
    const receipt = await approved(company);
    receipt.plan.policies[0]!.stages[0]!.tiers[0]!.seats[0]!.count = 1;
    const story = retold(receipt).replay(receipt.votes[0]!).decide();
    expect(await whyOnlyLogged(await company.intruder.forge(story), company.trust)).toContain('quorum');
  });

  test('with a time outside the freeze that would have denied it', async () => {
    const company = await breakIn(system);
    const receipt = await approved(company);
    const freeze = `{ match: { when: "now > timestamp('2001-01-01T00:00:00Z')" }, effect: deny }`;
    await company.admin.putPolicy({ name: 'freeze', document: freeze });
    receipt.plan.plannedAt = '2000-01-01T00:00:00Z';
    const story = receipt.votes.reduce((told, vote) => told.replay(vote), retold(receipt)).decide();
    expect(
      await whyOnlyLogged(await company.intruder.forge(story), await company.admin.getPinnedTrustFile()),
    ).toContain('match');
  });
});

describe('real votes do not move', () => {
  /** What comes of the votes in a new place: as they were signed, and attested again by the server's key. */
  async function move({ intruder, trust }: BrokenInto, votes: Receipt['votes'], newStory: () => Story) {
    const serverKey = await intruder.attestationKey();
    const replayed = votes.reduce((story, vote) => story.replay(vote), newStory());
    const attested = votes.reduce(
      (story, { voter, stages }) => story.attest(voter, serverKey, { stages }),
      newStory(),
    );
    return {
      replayed: await verifyReceipt(await intruder.forge(replayed.decide()), trust).catch(String),
      attested: await whyOnlyLogged(await intruder.forge(attested.decide()), trust),
    };
  }

  const stuck = {
    replayed: expect.stringMatching(/^VerificationError: The vote of .* is not good/),
    attested: expect.arrayContaining(['attested']),
  };

  test.each([
    ['payload', { payload: { amount: 999 } }],
    ['request', { request: randomUUID() }],
    ['revision', { revision: 2 }],
  ])('to another %s', async (_, changes) => {
    const company = await breakIn(system);
    const receipt = await approved(company);
    expect(await move(company, receipt.votes, () => retold(receipt, changes))).toEqual(stuck);
  });

  test('to another stage', async () => {
    const company = await breakIn(system, [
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
    expect(await move(company, swapped, () => retold(receipt))).toEqual(stuck);
  });

  test('to another tenant, where the same key is pinned', async () => {
    const stages = [{ ...finance, quorum: 1 }];
    const company = await breakIn(system, stages);
    const other = await foundCompany(system, stages, company.ann.key);
    const theirs = await other.receiptOf(await other.ann.sign(await other.submit()));
    const ours = await company.receiptOf(await company.cat.sign(await company.submit()));
    const { request, salt } = theirs.content;
    expect(
      await move(company, [{ ...theirs.votes[0]!, voter: company.ann.id }], () =>
        retold(ours, { request, salt }),
      ),
    ).toEqual(stuck);
    await expect(verifyReceipt(theirs, company.trust)).rejects.toThrow(/is of tenant/);
  });
});
