import { describe, expect, test } from 'vitest';
import { evaluate, starvedStage } from './evaluate.ts';
import {
  anyOf,
  approve,
  ballot,
  given,
  plan,
  planOf,
  policy,
  reject,
  seat,
  stage,
  stageIn,
  statesIn,
  tier,
} from './testing/fixtures.ts';

const onTier = (id: string, index: number, timedOut = false) =>
  given({ stages: [{ id, tier: index, timedOut }] });

describe('nothing is approved by an empty list', () => {
  test.each([
    ['no policies', planOf([]), 'rejected'],
    ['a review with no stages', planOf([policy([])]), 'rejected'],
    [
      'a last stage that is missing',
      planOf([policy([anyOf('s', ['ann'])], { last: ['s', 'gone'] })]),
      'rejected',
    ],
    ['a tier with no seats', plan(stage('s', tier())), 'pending'],
    ['a seat for nobody', plan(stage('s', tier(seat(0, ['ann'])))), 'pending'],
  ])('%s', (_, empty, state) => {
    expect(evaluate(empty, [approve('ann')]).state).toBe(state);
  });

  test('nor does a stage with no people pass by its timeout', () => {
    expect(evaluate(plan(anyOf('s', [], { onTimeout: 'approve' })), [], onTier('s', 0, true)).state).toBe(
      'expired',
    );
  });
});

describe('several policies', () => {
  const review = policy([anyOf('s', ['ann'])]);

  test('a waiver covers only its own policy', () => {
    const both = planOf([policy([], { name: 'small', effect: 'auto-approve' }), review]);
    expect(evaluate(both, []).state).toBe('pending');
    expect(evaluate(both, [approve('ann')]).state).toBe('approved');
  });

  test('a deny beats a quorum and an override', () => {
    const denied = planOf([review, policy([], { name: 'freeze', effect: 'deny' })]);
    const tally = evaluate(denied, [approve('ann')], given({ overriddenBy: ['root', 'toor'] }));
    expect(tally).toMatchObject({ state: 'rejected', summary: 'Policy freeze: It denies this request.' });
  });

  test('one person counts in each of them', () => {
    const both = planOf([review, policy([anyOf('t', ['ann'])], { name: 'q' })]);
    expect(evaluate(both, [ballot('ann', 'approve', 's', { stages: ['s', 't'] })]).state).toBe('approved');
  });

  test.each([
    [['root'], true, 'pending'],
    [['root', 'root'], true, 'pending'],
    [['root', 'asker'], true, 'pending'],
    [['root', 'toor'], false, 'pending'],
    [['root', 'toor'], true, 'approved'],
  ])('an override by %j, where allowed is %s, leaves it %s', (overriddenBy, override, state) => {
    expect(evaluate(planOf([review], { override }), [], given({ overriddenBy })).state).toBe(state);
  });
});

describe('a vote does not count, and the tree says why', () => {
  const two = stage('s', [tier(seat(2, ['ann', 'bob', 'asker'], ['board'])), tier(seat(1, ['cfo']))]);
  const whyNot = (...args: Parameters<typeof evaluate>) =>
    stageIn(evaluate(...args), 's').votes.map((vote) => vote.whyNot);

  test('from the requester, in person or as a delegate', () => {
    const ballots = [approve('asker'), ballot('asker', 'approve', 's', { onBehalfOf: 'ann' })];
    expect(whyNot(plan(two), ballots)).toEqual(['barred', 'barred']);
  });

  test('from the sponsor as a delegate, unless the stage asks for the sponsor', () => {
    const delegated = [ballot('cfo', 'approve', 's', { onBehalfOf: 'ann' })];
    expect(whyNot(planOf([policy([anyOf('s', ['ann'])])], { sponsor: 'cfo' }), delegated)).toEqual([
      'barred',
    ]);
    expect(whyNot(planOf([policy([two])], { sponsor: 'cfo' }), delegated)).toEqual([null]);
  });

  test('from a tier that has not opened', () => {
    expect(whyNot(plan(two), [approve('cfo')])).toEqual(['not-selected']);
  });

  test('a second time for one seat, or by one person', () => {
    const forAnn = ballot('dee', 'approve', 's', { onBehalfOf: 'ann' });
    const forBob = { ...forAnn, id: 'second', onBehalfOf: 'bob' };
    expect(whyNot(plan(two), [forAnn, approve('ann'), forBob])).toEqual([
      null,
      'already-counted',
      'already-counted',
    ]);
  });

  test('once its voter has lost the role, though a rejection stands', () => {
    const departures = ['ann', 'bob'].map((person) => ({ person, active: true, roles: ['other'] }));
    const tally = evaluate(plan(two), [approve('ann'), reject('bob')], given({ departures }));
    expect(stageIn(tally, 's').votes.map((vote) => vote.whyNot)).toEqual(['departed', null]);
    expect(tally.state).toBe('rejected');
  });

  test('once the delegate who cast it is deactivated', () => {
    const departures = [{ person: 'dee', active: false, roles: [] }];
    const ballots = [ballot('dee', 'approve', 's', { onBehalfOf: 'ann' })];
    expect(whyNot(plan(two), ballots, given({ departures }))).toEqual(['departed']);
    expect(whyNot(plan(two), ballots, given({ departures: [{ ...departures[0]!, active: true }] }))).toEqual([
      null,
    ]);
  });

  test("without the voter's own key, where the stage asks for one", () => {
    const ballots = [approve('ann'), ballot('bob', 'approve', 's', { algorithm: 'Ed25519' })];
    expect(whyNot(plan({ ...two, signature: ['passkey', 'Ed25519'] }), ballots)).toEqual(['unsigned', null]);
  });

  test('as a follower, unless the stage allows it and the leader counts', () => {
    const ballots = [approve('ann'), ballot('bob', 'approve', 's', { follows: approve('ann').id })];
    const allowing = plan({ ...two, allowFollow: true });
    expect(whyNot(plan(two), ballots)).toEqual([null, 'not-followable']);
    expect(whyNot(allowing, ballots)).toEqual([null, null]);
    const discounted = [{ vote: approve('ann').id, stage: 's', cause: 'departed' as const }];
    expect(whyNot(allowing, ballots, given({ discounted }))).toEqual(['departed', 'not-followable']);
  });

  test('as the follower of an abstention, or of a vote that was not cast here', () => {
    const abstention = ballot('ann', 'abstain', 's');
    const following = (leader: string) => ballot('bob', 'approve', 's', { follows: leader });
    const allowing = plan({ ...two, allowFollow: true });
    expect(whyNot(allowing, [abstention, following(abstention.id)])).toEqual([null, 'not-followable']);
    expect(whyNot(allowing, [approve('ann'), following('elsewhere')])).toEqual([null, 'not-followable']);
  });

  test('where it was discounted, which is on one stage and never for a rejection', () => {
    const ballots = [approve('ann'), reject('bob')];
    const discountedOn = (id: string) =>
      given({ discounted: ballots.map((cast) => ({ vote: cast.id, stage: id, cause: 'key-revoked' })) });
    expect(whyNot(plan(two), ballots, discountedOn('s'))).toEqual(['key-revoked', null]);
    expect(whyNot(plan(two), ballots, discountedOn('other'))).toEqual([null, null]);
  });
});

describe('seats', () => {
  const seats = plan(stage('s', tier(seat(1, ['both', 'fin']), seat(1, ['both', 'law']))));

  test('someone with two roles moves over to make room', () => {
    expect(evaluate(seats, [approve('both'), approve('fin')]).state).toBe('approved');
  });

  test('it waits only on those whose approval would help', () => {
    expect(stageIn(evaluate(seats, [approve('both')]), 's').waitingOn).toEqual(['fin', 'law']);
    const filled = stageIn(
      evaluate(plan(stage('s', tier(seat(1, ['a', 'b']), seat(1, ['c'])))), [approve('a')]),
      's',
    );
    expect(filled).toMatchObject({ waitingOn: ['c'], eligible: ['b', 'c'] });
  });

  test('five hundred people fill five hundred nested seats, in the least helpful order', () => {
    const people = Array.from({ length: 500 }, (_, index) => `p${index}`);
    const nested = plan(stage('s', tier(...people.map((_, index) => seat(1, people.slice(0, 500 - index))))));
    const ballots = people.map((person) => approve(person));
    expect(evaluate(nested, ballots).state).toBe('approved');
    expect(stageIn(evaluate(nested, ballots.slice(0, -1)), 's').waitingOn).toEqual(['p499']);
  });
});

describe('tiers', () => {
  const tiers = [tier(seat(2, ['ann', 'bob'])), tier(seat(2, ['ann', 'cfo']))];

  test('a vote counts in every opened tier that selects its voter', () => {
    expect(evaluate(plan(stage('s', tiers)), [approve('ann'), approve('cfo')], onTier('s', 1)).state).toBe(
      'approved',
    );
    expect(evaluate(plan(stage('s', tiers)), [approve('ann'), approve('bob')], onTier('s', 1)).state).toBe(
      'approved',
    );
    expect(evaluate(plan(stage('s', tiers)), [approve('bob'), approve('cfo')], onTier('s', 1)).state).toBe(
      'pending',
    );
  });

  test('`unreachable` also looks at the tiers to come', () => {
    const patient = plan(stage('s', tiers, { onReject: 'unreachable' }));
    expect(evaluate(patient, [reject('bob')]).state).toBe('pending');
    expect(evaluate(patient, [reject('ann')]).state).toBe('rejected');
  });

  test('one whose people cannot meet its quorum is passed over', () => {
    const counted = stageIn(
      evaluate(plan(stage('s', [tier(seat(2, ['ann'])), ...tiers, tier(seat(1, []))])), []),
      's',
    );
    expect(counted).toMatchObject({ tier: 1, nextTier: 2, waitingOn: ['ann', 'bob'] });
    expect(counted.children.map(({ state }) => state)).toEqual([
      'passed-over',
      'open',
      'upcoming',
      'passed-over',
    ]);
  });

  test.each([
    ['deny', [], 'expired'],
    ['block', [], 'pending'],
    ['approve', [], 'approved'],
    ['approve', [reject('bob')], 'expired'],
  ] as const)('after the last deadline, `%s` with %j is %s', (onTimeout, ballots, state) => {
    const waiting = plan(stage('s', tiers, { onTimeout, onReject: 'wait' }));
    expect(evaluate(waiting, ballots, onTier('s', 1, true)).state).toBe(state);
  });
});

describe('graphs', () => {
  const fork = (join: number) =>
    plan(anyOf('a', ['ann']), anyOf('b', ['bob']), anyOf('c', ['cfo'], { after: ['a', 'b'], join }));

  test('`join: any` goes on when one branch passes, and no longer asks for the other', () => {
    const tally = evaluate(fork(1), [approve('ann', 'a')]);
    expect(statesIn(tally)).toEqual({ a: 'passed', b: 'open', c: 'open' });
    expect(stageIn(tally, 'b')).toMatchObject({ needed: false, waitingOn: [] });
  });

  test('a policy fails only when its last stage can no longer be reached', () => {
    expect(evaluate(fork(1), [reject('ann', 'a')]).state).toBe('pending');
    const tally = evaluate(fork(2), [reject('ann', 'a')]);
    expect([tally.state, statesIn(tally)]).toEqual(['rejected', { a: 'rejected', b: 'open', c: 'blocked' }]);
    expect(evaluate(fork(2), [], onTier('a', 0, true)).state).toBe('expired');
  });

  test('a rejection is a better account of a failure than an expiry beside it', () => {
    expect(evaluate(fork(1), [reject('bob', 'b')], onTier('a', 0, true)).state).toBe('rejected');
  });

  test('a later stage cannot pass ahead of an earlier one', () => {
    expect(statesIn(evaluate(fork(2), [approve('cfo', 'c')]))).toEqual({
      a: 'open',
      b: 'open',
      c: 'waiting',
    });
  });

  test('someone whom a later stage cannot do without is kept for it', () => {
    const tally = evaluate(plan(anyOf('a', ['ann', 'cfo']), anyOf('b', ['cfo'], { after: ['a'] })), []);
    expect(stageIn(tally, 'a')).toMatchObject({
      reserved: [{ person: 'cfo', for: 'b' }],
      waitingOn: ['ann'],
    });
  });

  test("a delegate who fills another's seat would give up their own", () => {
    const all = plan(stage('s', tier(seat(2, ['ann', 'bob']))));
    expect(starvedStage(all, [], given({}), { stage: 's', voter: 'bob', holder: 'ann' })).toBe('s');
    expect(starvedStage(all, [], given({}), { stage: 's', voter: 'dee', holder: 'ann' })).toBeUndefined();
  });
});

test('a seat for nobody spoils its tier, even beside one that is filled', () => {
  const spoilt = plan(stage('s', tier(seat(1, ['ann']), seat(0, ['bob']))));
  expect(evaluate(spoilt, [approve('ann')]).state).toBe('pending');
});

test('a join that asks for more stages than lead to it fails closed', () => {
  const short = plan(anyOf('a', ['ann']), anyOf('s', ['bob'], { after: ['a'], join: 2 }));
  expect(evaluate(short, [approve('ann', 'a'), approve('bob')]).state).toBe('rejected');
});

test('a follower counts whoever else has voted since the leader', () => {
  const three = plan(stage('s', tier(seat(3, ['ann', 'bob', 'cat'])), { allowFollow: true }));
  const follower = ballot('cat', 'approve', 's', { follows: approve('ann').id });
  expect(evaluate(three, [approve('ann'), approve('bob'), follower]).state).toBe('approved');
});
