import type { Ballot, PlannedStage } from '@countersign/contracts';
import { describe, expect, test } from 'vitest';
import { evaluate } from './evaluate.ts';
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
  tier,
} from './testing/fixtures.ts';

const timedOut = (id: string) => given({ stages: [{ id, tier: 0, timedOut: true }] });

test('the tree explains a request down to each seat', () => {
  const tiers = [tier(seat(1, ['ann']), seat(2, ['bob', 'cat', 'dee'])), tier(seat(1, ['ann', 'cfo']))];
  const ballots = [approve('ann'), ballot('bob', 'approve', 's', { algorithm: 'passkey' })];
  const counted = { onBehalfOf: null, decision: 'approve', counted: true, whyNot: null };

  const { children: policies, ...request } = evaluate(plan(stage('s', tiers)), ballots);
  const { children: stages, ...onlyPolicy } = policies[0]!;
  const { children: shownTiers, ...onlyStage } = stages[0]!;

  expect(request).toEqual({ kind: 'request', state: 'pending', summary: 'Waiting on p.', overridden: false });
  expect(onlyPolicy).toEqual({
    kind: 'policy',
    name: 'p',
    state: 'pending',
    summary: 'Open at s.',
    skipped: [],
  });
  expect(onlyStage).toEqual({
    kind: 'stage',
    id: 's',
    state: 'open',
    summary: '2 of 3 approvals.',
    passedBy: null,
    needed: true,
    tier: 0,
    nextTier: 1,
    votes: [
      { id: 'ann approve s', voter: 'ann', attested: true, ...counted },
      { id: 'bob approve s', voter: 'bob', attested: false, ...counted },
    ],
    eligible: ['cat', 'dee'],
    reserved: [],
    waitingOn: ['cat', 'dee'],
  });
  expect(shownTiers).toEqual([
    {
      kind: 'tier',
      state: 'open',
      summary: '2 of 3 approvals.',
      required: 3,
      approvals: 2,
      reachable: true,
      waitingOn: ['cat', 'dee'],
      children: [
        { kind: 'seat', state: 'filled', summary: '1 of 1 filled.', count: 1, filledBy: ['ann'] },
        { kind: 'seat', state: 'open', summary: '1 of 2 filled.', count: 2, filledBy: ['bob'] },
      ],
    },
    {
      kind: 'tier',
      state: 'upcoming',
      summary: '0 of 1 approval.',
      required: 1,
      approvals: 0,
      reachable: true,
      waitingOn: [],
      children: [{ kind: 'seat', state: 'open', summary: '0 of 1 filled.', count: 1, filledBy: [] }],
    },
  ]);
});

describe('a request', () => {
  const two = planOf([policy([anyOf('s', ['ann'])]), policy([anyOf('t', ['bob'])], { name: 'q' })]);

  test.each([
    ['Waiting on p, q.', [], given({})],
    ['Waiting on q.', [approve('ann')], given({})],
    [
      'Every policy is satisfied.',
      [approve('ann'), approve('bob', 't')],
      given({ overriddenBy: ['x', 'y'] }),
    ],
    ['Policy p: Time ran out at s.', [], timedOut('s')],
    ['Policy q: Rejected at t.', [reject('bob', 't')], timedOut('s')],
  ])('says "%s"', (summary, ballots, circumstances) => {
    expect(evaluate(two, ballots, circumstances)).toMatchObject({ summary, overridden: false });
  });

  test('says which policies were overridden', () => {
    expect(evaluate(two, [], given({ overriddenBy: ['root', 'toor'] }))).toMatchObject({
      summary: 'Two admins overrode p, q.',
      overridden: true,
    });
  });

  test('says when it has no policy', () => {
    expect(evaluate(planOf([]), []).summary).toBe('No policy covers it.');
  });
});

test.each([
  ['approved', 'It approves without review.', policy([], { effect: 'approve' })],
  ['approved', 'Its condition for automatic approval holds.', policy([], { effect: 'auto-approve' })],
  ['approved', 'Its last stages have passed.', policy([anyOf('s', ['ann'])])],
  ['rejected', 'It has no stage to pass.', policy([])],
  ['pending', 'Open at t, u.', policy([anyOf('s', ['ann']), anyOf('t', ['bob']), anyOf('u', ['cat'])])],
])('a policy that is %s says "%s"', (state, summary, planned) => {
  expect(evaluate(planOf([planned]), [approve('ann')]).children[0]).toMatchObject({ state, summary });
});

describe('a stage', () => {
  const both = (rest: Partial<PlannedStage> = {}) => plan(stage('s', tier(seat(2, ['ann', 'bob'])), rest));

  test.each<[string, Partial<PlannedStage>, Ballot[], string | null]>([
    ['Its quorum is met.', {}, [approve('ann'), approve('bob')], 'quorum'],
    ['Its time ran out and nobody rejected, so it passed.', { onTimeout: 'approve' }, [], 'timeout'],
    ['One rejection is a veto.', {}, [reject('ann')], null],
    ['Rejections put its quorum out of reach.', { onReject: 'unreachable' }, [reject('ann')], null],
    ['Its time ran out.', {}, [], null],
  ])('that is over asks nobody, and says "%s"', (summary, rest, ballots, passedBy) => {
    expect(stageIn(evaluate(both(rest), ballots, timedOut('s')), 's')).toMatchObject({
      summary,
      passedBy,
      nextTier: null,
      needed: false,
      eligible: [],
      waitingOn: [],
    });
  });

  test('that an abstention has put out of reach stays open, and says so', () => {
    expect(stageIn(evaluate(both(), [ballot('ann', 'abstain', 's')]), 's')).toMatchObject({
      state: 'open',
      summary: '0 of 2 approvals, and too few people are left to give the rest.',
      waitingOn: ['bob'],
    });
  });

  const fork = (join: number) =>
    plan(anyOf('a', ['ann']), anyOf('b', ['bob']), anyOf('c', ['cfo'], { after: ['a', 'b'], join }));

  test.each([
    ['Opens after a, b.', 'c', 2, [], 'upcoming'],
    ['Opens after 1 of a, b.', 'c', 1, [], 'upcoming'],
    ['Too few of the stages before it can pass.', 'c', 2, [reject('ann', 'a')], 'upcoming'],
    ['The stages after it can do without it.', 'b', 1, [approve('ann', 'a')], 'open'],
    ['Its quorum is met.', 'a', 1, [approve('ann', 'a')], 'met'],
  ])('in a graph says "%s"', (summary, id, join, ballots, state) => {
    expect(stageIn(evaluate(fork(join), ballots), id)).toMatchObject({
      summary,
      eligible: state === 'open' ? ['bob'] : [],
      waitingOn: [],
      children: [{ state }],
    });
  });

  test('asks only the people of those open tiers that can still pass', () => {
    const escalated = plan(stage('s', [tier(seat(2, ['ann', 'bob'])), tier(seat(1, ['cfo']))]));
    const asked = (...ballots: Ballot[]) =>
      stageIn(evaluate(escalated, ballots, given({ stages: [{ id: 's', tier: 1, timedOut: false }] })), 's')
        .waitingOn;
    expect(asked()).toEqual(['ann', 'bob', 'cfo']);
    expect(asked(ballot('ann', 'abstain', 's'))).toEqual(['cfo']);
  });

  test('out of reach on its open tier goes on asking there until the next opens', () => {
    const escalating = plan(stage('s', [tier(seat(2, ['ann', 'bob'])), tier(seat(1, ['cfo']))]));
    expect(stageIn(evaluate(escalating, [ballot('ann', 'abstain', 's')]), 's').waitingOn).toEqual(['bob']);
  });

  test.each([tier(seat(2, ['ann'])), tier()])('says when a tier is passed over (%#)', (hopeless) => {
    expect(stageIn(evaluate(plan(stage('s', hopeless)), []), 's')).toMatchObject({
      summary: 'Passed over: its people cannot meet its quorum.',
      waitingOn: [],
    });
  });
});
