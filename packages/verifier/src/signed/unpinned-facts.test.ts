import { describe, expect, test } from 'vitest';
import {
  ann,
  bob,
  bot,
  cat,
  type Claims,
  dan,
  type Member,
  Office,
  pay,
  signedBy,
  stage,
  type Written,
} from '../testing/office.ts';
import { verifyReceipt } from '../verify-receipt.ts';

// The server plans honestly here, and every signature is real. It only chooses the facts.

async function codesOf(documents: Written[], claims: Claims = {}, signers: Member[] = [ann, bob]) {
  const office = new Office(...documents);
  const receipt = signedBy(office.submit(claims), ...signers)
    .decide()
    .receipt(office.log);
  return (await verifyReceipt(receipt, office.trust)).reservations.map(({ code }) => code);
}

const legal = (fields: object = {}) => stage('legal', { approvers: { roles: ['legal'] }, ...fields });
const review = stage('review', { quorum: 2 });
const rated = (fields: object = {}): Written => ({
  kind: 'risk-rule',
  name: 'rated',
  criticality: 10,
  magnitude: 10,
  blastRadius: 10,
  ...fields,
});
const shared: Written = {
  kind: 'rule-set',
  name: 'shared',
  rules: { busy: 'backlog > 5', risky: 'risk.score > 15' },
};

/** Each is false as the server tells it. The ratings come to a score of 9, and failures add up to 10. */
const unpinned = [
  'now.getHours() < 6',
  'backlog > 5',
  'risk.failureRate > 50.0',
  'risk.score > 15',
  'risk.failureRate == 33.33',
  "'intern' in requester.roles",
  'size(requester.chain) > 0',
  '!has(requester.attributes.desk)',
  'rules.shared.busy',
  'rules.shared.risky',
  'payload.amount > 1 && backlog > 5',
  'backlog > 5 ? true : false',
];
const pinned = [
  'payload.amount > 100',
  'payload.amount > 100 && backlog > 5',
  'risk.score > 19',
  'risk.criticality > 10',
];

describe.each<[string, string, (condition: string) => Written[]]>([
  [
    'a policy that is not applied',
    'match',
    (when) => [pay(), { name: 'law', match: { when }, stages: [legal()] }],
  ],
  [
    'a denial that is not applied',
    'match',
    (when) => [pay(), { name: 'freeze', match: { when }, effect: 'deny' }],
  ],
  [
    'a policy whose every stage is skipped',
    'match',
    (when) => [pay(), { name: 'law', stages: [legal({ when })] }],
  ],
  ['a skipped stage', 'skip', (when) => [{ name: 'pay', stages: [review, legal({ when })] }]],
  ['a waiver', 'waiver', (when) => [pay(), { name: 'law', autoApprove: `!(${when})`, stages: [legal()] }]],
])('%s', (_, code, policies) => {
  test.each(unpinned)('is only logged when %s decides it', async (condition) => {
    expect(await codesOf([rated(), shared, ...policies(condition)])).toEqual([code]);
  });

  test.each(pinned)('is signed when %s decides it', async (condition) => {
    expect(await codesOf([rated(), shared, ...policies(condition)])).toEqual([]);
  });
});

test.each([
  { match: { when: 'now.getHours() > 6' } },
  { match: { requester: 'eve' } },
  { criticality: "'treasury' in requester.roles ? 10 : 100" },
])('a rating from the risk rule %j is not pinned', async (fields) => {
  const policy = { name: 'pay', stages: [review, legal({ when: 'risk.criticality > 50' })] };
  expect(await codesOf([rated(fields), policy])).toEqual(['skip']);
});

test("the order of a payload's keys, which no signature covers, keeps no policy away", async () => {
  const law = { name: 'law', match: { when: "payload.map(key, key)[0] == 'a'" }, stages: [legal()] };
  const server = new Office(pay());
  const receipt = signedBy(server.submit({ payload: { a: 1, b: 2 } }), ann, bob)
    .decide()
    .receipt(server.log);
  const reordered = { ...receipt, content: { ...receipt.content, payload: { b: 2, a: 1 } } };
  const trust = { ...server.trust, pinned: new Office(pay(), law).trust.pinned };
  expect(await verifyReceipt(reordered, trust)).toMatchObject({
    assurance: 'logged',
    reservations: [{ code: 'other-policies' }],
  });
});

test('a stage or policy that an unpinned fact brought in does no harm once it is signed', async () => {
  const extra = {
    name: 'extra',
    match: { when: 'backlog < 5' },
    stages: [stage('more', { when: 'backlog < 4' })],
  };
  expect(await codesOf([pay(), extra])).toEqual([]);
});

test('a stage that an unpinned fact offers as an easier way through is only logged', async () => {
  const quick = stage('quick', { after: [], when: 'backlog < 5' });
  const office = new Office({
    name: 'pay',
    stages: [quick, legal({ after: [] }), stage('last', { after: ['quick', 'legal'], join: 'any' })],
  });
  const story = office
    .submit()
    .vote(ann.id, ann.key, { stages: ['pay/quick'] })
    .vote(bob.id, bob.key, { stages: ['pay/last'] });
  const { reservations } = await verifyReceipt(story.decide().receipt(office.log), office.trust);
  expect(reservations).toMatchObject([
    { code: 'skip', detail: expect.stringContaining('pay/quick was offered') },
  ]);
});

describe('a request that other facts would have had refused is only logged', () => {
  const resources = [
    { type: 'account', id: 'a' },
    { type: 'host', id: 'h' },
  ];
  const accounts = pay({}, { match: { resource: 'account/*' } });
  const hosts = (match: object) => ({
    name: 'hosts',
    effect: 'approve',
    match: { resource: 'host/*', ...match },
  });

  test('where its one policy holds at certain times', async () => {
    expect(await codesOf([pay({}, { match: { when: 'now.getHours() > 6' } })])).toEqual(['coverage']);
    expect(await codesOf([pay({ when: 'now.getHours() > 6' })])).toEqual(['coverage']);
  });

  test('where a resource goes unreviewed because of who asked', async () => {
    expect(await codesOf([accounts, hosts({ requester: 'eve' })], { resources })).toEqual(['coverage']);
    expect(await codesOf([accounts, hosts({})], { resources })).toEqual([]);
  });
});

describe("the requester's name", () => {
  const sameDesk = { roles: ['finance'], where: 'person.attributes.desk == requester.attributes.desk' };

  test('may decide who signs', async () => {
    expect(await codesOf([pay({}, { match: { requester: 'e*' } })])).toEqual([]);
    expect(await codesOf([pay({ approvers: { manager: 1 }, quorum: 'all' })], {}, [dan])).toEqual([]);
    expect(
      await codesOf([pay({ approvers: { sponsor: true }, quorum: 1 })], { requester: bot }, [cat]),
    ).toEqual([]);
    expect(await codesOf([pay({ approvers: sameDesk, quorum: 1 })], {}, [ann])).toEqual([]);
  });

  test('does not keep a policy away', async () => {
    expect(await codesOf([pay(), { name: 'bots', match: { requester: 'bot' }, stages: [legal()] }])).toEqual([
      'match',
    ]);
  });

  test.each(['all', 'byzantine'])('does not shrink a quorum of %s', async (quorum) => {
    const short = ['quorum', 'pool-size'];
    expect(await codesOf([pay({ quorum })], { requester: cat })).toEqual(short);
    expect(await codesOf([pay({ quorum })], { requester: bot })).toEqual(short);
    expect(await codesOf([pay({ quorum, approvers: sameDesk })], {}, [ann])).toEqual(short);
    expect(await codesOf([pay({ quorum })], {}, [ann, bob, cat])).toEqual([]);
  });
});

test('a `where` on an unpinned fact seats nobody, and excuses nobody', async () => {
  const approvers = { roles: ['finance'], where: "person.attributes.desk == 'south' || backlog > 5" };
  expect(await codesOf([pay({ approvers })], { backlog: 9 })).toEqual(['quorum', 'outsider']);
  expect(await codesOf([pay({ approvers })], { backlog: 9 }, [bob, cat])).toEqual([]);
  expect(await codesOf([pay({ approvers, quorum: 'all' })], {}, [bob, cat])).toEqual(['quorum', 'pool-size']);
});

test('all of a group is never signed, since the server says how large it is', async () => {
  const policy = pay({ approvers: { users: ['ann'], group: 'leads' }, quorum: 'all' });
  expect(await codesOf([policy], {}, [ann])).toEqual(['quorum', 'pool-size', 'outsider']);
});
