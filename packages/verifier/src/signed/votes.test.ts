import { toBase64, toSpki } from '@countersign/proofs';
import { testKey } from '@countersign/proofs/testing';
import { describe, expect, test } from 'vitest';
import { ann, bob, bot, cat, dan, eve, Office, pay, serverKey, signedBy, stage } from '../testing/office.ts';
import { Story } from '../testing/story.ts';
import { verifyReceipt } from '../verify-receipt.ts';

const verify = (office: Office, story: Story) => verifyReceipt(story.receipt(office.log), office.trust);
const codesOf = async (...given: Parameters<typeof verify>) =>
  (await verify(...given)).reservations.map(({ code }) => code);

describe('a receipt is signed', () => {
  test('by Ed25519, a passkey and ML-DSA-65 over two stages, and names its signers', async () => {
    const legal = stage('legal', { approvers: { roles: ['legal'] }, signature: ['ML-DSA-65'] });
    const office = new Office({ name: 'pay', stages: [stage('review', { quorum: 2 }), legal] });
    const story = signedBy(office.submit(), ann, bob).vote(dan.id, dan.key, { stages: ['pay/legal'] });
    expect(await verify(office, story.decide())).toMatchObject({
      assurance: 'signed',
      reservations: [],
      signers: [ann.id, bob.id, dan.id],
      names: { [eve.id]: 'eve', [ann.id]: 'ann', [bob.id]: 'bob', [dan.id]: 'dan' },
    });
  });

  test('when pinned keys are enough without an attested vote beside them', async () => {
    const office = new Office(pay());
    const story = signedBy(office.submit().attest(cat.id, serverKey), ann, bob).decide();
    expect(await verify(office, story)).toMatchObject({ assurance: 'signed', signers: [ann.id, bob.id] });
  });

  test('when the first tier is met after the stage escalated', async () => {
    const office = new Office(pay({ escalate: [{ approvers: { users: ['dan'] } }] }));
    const story = signedBy(office.submit().escalate('pay/review'), ann, bob).decide();
    expect(await codesOf(office, story)).toEqual([]);
  });
});

describe('a receipt is only logged when its quorum needs', () => {
  const office = new Office(pay({ onTimeout: 'approve', escalate: [{ approvers: { users: ['dan'] } }] }));
  const oneVote = () => signedBy(office.submit(), ann);

  test.each<[string, () => Story, string]>([
    ['an attested vote', () => oneVote().attest(cat.id, serverKey), 'attested'],
    ['a key that is not pinned', () => oneVote().vote(cat.id, testKey()), 'unpinned-key'],
    ["someone else's pinned key", () => oneVote().vote(cat.id, ann.key), 'unpinned-key'],
    ['a delegation', () => oneVote().vote(dan.id, dan.key, { onBehalfOf: cat.id }), 'delegation'],
    ['a reassignment', () => signedBy(oneVote().reassign('pay/review', cat.id, dan.id), dan), 'reassignment'],
    ['a later tier', () => signedBy(oneVote().escalate('pay/review'), dan), 'escalation'],
    ['a timeout', () => oneVote().timeOut('pay/review'), 'timeout'],
  ])('%s', async (_, story, code) => {
    expect(await codesOf(office, story().decide())).toEqual(['quorum', code]);
  });

  test("a member of an application's group", async () => {
    const grouped = new Office(pay({ approvers: { roles: ['finance'], group: 'leads' } }));
    const submit = () => grouped.submit({ groups: { leads: [dan.id] } });
    expect(await codesOf(grouped, signedBy(submit(), ann, dan).decide())).toEqual(['quorum', 'group']);
    expect(await codesOf(grouped, signedBy(submit(), ann, bob).decide())).toEqual([]);
  });

  test('a pinned key that anyone can sign with', async () => {
    const identity = new Uint8Array(32).with(0, 1);
    const publicKey = toBase64(toSpki('Ed25519', identity));
    const value = toBase64(Uint8Array.from([...identity, ...new Uint8Array(32)]));
    const weak = new Office(pay());
    weak.trust.pinned.people[2]!.keys = [{ algorithm: 'Ed25519', publicKey }];
    const story = signedBy(weak.submit(), ann).vote(cat.id, {
      algorithm: 'Ed25519',
      publicKey,
      sign: () => ({ value }),
    });
    // Some platforms refuse such a signature outright.
    const outcome = await verify(weak, story.decide()).then(
      ({ reservations }) => reservations[1]?.detail,
      String,
    );
    expect(outcome).toMatch(/anyone could sign with it|does not verify/);
  });

  test('someone who is pinned as inactive, or without the role', async () => {
    for (const change of [{ active: false }, { roles: [] }, { kind: 'agent' }]) {
      const changed = new Office(pay());
      Object.assign(changed.trust.pinned.people[0]!, change);
      expect(await codesOf(changed, signedBy(changed.submit(), ann, bob).decide())).toEqual([
        'quorum',
        'outsider',
      ]);
    }
  });
});

test("an auditor is told which stage is short, and whose vote is the server's word", async () => {
  const office = new Office(pay());
  const { reservations } = await verify(
    office,
    signedBy(office.submit(), ann).attest(cat.id, serverKey).decide(),
  );
  expect(reservations.map(({ detail }) => detail)).toEqual([
    'Stage pay/review needs 2 approvals, and pinned keys give it 1.',
    'The approval of cat has no signature of theirs. The server attests it.',
  ]);
});

test('a rejection, an override and an approval with no review are never signed', async () => {
  const office = new Office(pay());
  const rejected = office.submit().vote(ann.id, ann.key, { decision: 'reject' }).decide('rejected');
  const overridden = office.submit().override(ann.id, bob.id).decide('approved', 'override');
  const open = new Office({ name: 'open', match: { action: 'pay' }, effect: 'approve' });
  expect(await codesOf(office, rejected)).toEqual(['not-approved']);
  expect(await codesOf(office, overridden)).toEqual(['override']);
  expect(await codesOf(open, open.submit().decide('approved', 'policy'))).toEqual(['no-review']);
});

describe('the logged plan is not believed', () => {
  const office = new Office(pay());
  const withStage = (change: object, claims = {}) => {
    const { documents } = office.submit(claims);
    Object.assign(documents.plan.policies[0]!.stages[0]!, change);
    return new Story(documents);
  };
  const tiersOf = (count: number, ...people: string[]) => [
    {
      quorum: 'number',
      seats: [{ count, people, named: people, roles: [] }],
      timeoutMs: 1,
      remindersMs: [],
      channels: [],
    },
  ];

  test('about the quorum', async () => {
    const story = signedBy(withStage({ tiers: tiersOf(1, ann.id) }), ann).decide();
    expect(await codesOf(office, story)).toEqual(['quorum']);
  });

  test('about what a rejection does', async () => {
    const story = withStage({ onReject: 'wait' }).vote(cat.id, cat.key, { decision: 'reject' });
    const { reservations } = await verify(office, signedBy(story, ann, bob).decide());
    expect(reservations).toEqual([
      { code: 'quorum', detail: 'Stage pay/review is rejected. One rejection is a veto.' },
    ]);
  });

  test("about an agent's sponsor, who has no vote", async () => {
    const story = withStage({ tiers: tiersOf(2, ann.id, cat.id) }, { requester: bot });
    expect(await codesOf(office, signedBy(story, ann, cat).decide())).toEqual(['quorum', 'outsider']);
  });

  test("nor the content about the requester's chain, or a requester who is not pinned", async () => {
    const { documents } = office.submit({ requester: bot });
    const unchained = new Story({ ...documents, content: { ...documents.content, chain: [] } });
    expect(await codesOf(office, signedBy(unchained, ann, bob).decide())).toEqual(['requester']);

    const stranger = office.submit({ requester: { ...eve, id: office.trust.tenant } });
    expect(await codesOf(office, signedBy(stranger, ann, bob).decide())).toEqual(['requester']);
  });
});
