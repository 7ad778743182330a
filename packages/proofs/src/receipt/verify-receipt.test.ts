import { generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import {
  type Content,
  type Plan,
  type RequestEvent,
  type RequestEventData,
  requestEvents,
  type RequestState,
} from '@countersign/contracts';
import { describe, expect, test } from 'vitest';
import { toBase64, utf8 } from '../bytes.ts';
import { signCheckpoint } from '../checkpoint/checkpoint.ts';
import { formatVerifierKey, parseVerifierKey } from '../checkpoint/verifier-key.ts';
import { digestOf } from '../digest.ts';
import { Frontier } from '../merkle/frontier.ts';
import { hashLeaf, rootOf } from '../merkle/hashing.ts';
import { inclusionPath, type Span, subtreesOf } from '../merkle/shape.ts';
import { VerificationError } from '../verification-error.ts';
import { voteStatement } from '../vote-statement.ts';
import { readLoggedEvent } from './logged-event.ts';
import { summarise } from './summarise.ts';
import { verifyReceipt } from './verify-receipt.ts';

// These tests hold the log's key, so every proof is good and only the story that the leaves tell is false.

function newKey() {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const spki = publicKey.export({ format: 'der', type: 'spki' });
  return { id: randomUUID(), spki, sign: (message: Uint8Array) => sign(null, message, privateKey) };
}

const [log, server, ann, bob, outsider] = [newKey(), newKey(), newKey(), newKey(), newKey()];
const [tenant, request, requester] = [randomUUID(), randomUUID(), randomUUID()];
const time = '2030-01-01T00:00:00.000000Z';
const logKey = formatVerifierKey('test/log', log.spki.subarray(-32));
const trust = { type: 'countersign.trust.v1', tenant, logKey, attestationKey: toBase64(server.spki) };

const document = { name: 'pay' };
const version = { name: 'pay', version: 1, checksum: digestOf(document) };
const stages = ['pay/review'];
const seats = [{ count: 2, people: [ann.id, bob.id], named: [ann.id, bob.id], roles: [] }];
const stage = {
  id: 'pay/review',
  name: 'review',
  after: [],
  join: 0,
  signature: null,
  onReject: 'veto',
  onTimeout: 'deny',
  escalateEarly: false,
  reassign: true,
  allowFollow: false,
  tiers: [{ quorum: 'number', seats, timeoutMs: 1000, remindersMs: [], channels: [] }],
} satisfies Plan['policies'][number]['stages'][number];
const plan: Plan = {
  policies: [{ ...version, effect: 'review', stages: [stage], last: stages, skipped: [] }],
  ruleSets: [],
  chains: [],
  plannedAt: time,
  backlog: 0,
  requester,
  sponsor: null,
  risk: { score: 0, criticality: 0, magnitude: 0, blastRadius: 0, failureRate: 0 },
  priority: 'normal',
  execute: { by: [], withinMs: 1000, retries: 0 },
  override: true,
  cascade: true,
};
const content: Content = {
  tenant,
  request,
  revision: 1,
  salt: 's',
  requester,
  chain: [],
  action: 'pay',
  title: 'Pay',
  description: null,
  reasoning: null,
  impact: null,
  preview: null,
  payload: { amount: 5 },
  resources: [],
  risk: {},
  riskFactors: [],
  attachments: [],
  parent: null,
  groups: {},
  policies: [version],
};
const bound = { action: 'pay', digest: digestOf(content), planDigest: digestOf(plan) };

const submitted: RequestEvent = {
  verb: 'submitted',
  data: { ...bound, from: null, to: 'pending', requester, resubmits: null, waitsFor: null },
};

type Voted = RequestEventData<'voted'>;

function vote(
  voter: { id: string },
  key: typeof ann,
  signed: Partial<Voted> = {},
  logged = signed,
): RequestEvent {
  const ballot = { digest: bound.digest, stages, voter: voter.id, onBehalfOf: null, reasonDigest: null };
  const fields = { ...ballot, decision: 'approve', signedAt: time } as const;
  const value = toBase64(key.sign(voteStatement({ ...fields, ...signed, tenant, request })));
  const attested = key.id !== voter.id;
  const signature = {
    attested,
    keyId: null,
    algorithm: 'Ed25519',
    publicKey: toBase64(key.spki),
    value,
  } as const;
  const record = { vote: randomUUID(), via: [], follows: null, message: 'm', reason: null };
  return { verb: 'voted', data: { ...fields, ...record, channel: 'api', signature, ...logged } };
}

function decided(
  verb: 'approved' | 'rejected' | 'cancelled',
  cause: RequestEventData<'approved'>['cause'],
  from: RequestState = 'pending',
): RequestEvent {
  const grounds = { cause, by: null, reason: null, unanswered: [], ticket: 'INC-1', windowEndsAt: time };
  return { verb, data: { ...bound, ...grounds, from, to: verb } };
}

const execution = { executionId: randomUUID(), executor: requester, leaseId: randomUUID() };
const applying: RequestEvent = {
  verb: 'applying',
  data: { ...bound, ...execution, from: 'approved', to: 'applying', fencingToken: 1, attempt: 1 },
};
const completed: RequestEvent = {
  verb: 'completed',
  data: {
    ...bound,
    ...execution,
    from: 'applying',
    to: 'completed',
    outcome: 'succeeded',
    resultDigest: null,
    rolledBack: false,
  },
};
const overrideBy = (admin: string): RequestEvent => ({
  verb: 'overrideRequested',
  data: { admin, ticket: 'INC-1', reason: null },
});

const approval = decided('approved', 'votes');
const honest = [submitted, vote(ann, ann), vote(bob, server), approval, applying, completed];

function receiptOf(events: RequestEvent[], { origin = 'test/log', subject = request as string } = {}) {
  const bytes = events.map(({ verb, data }, index) => {
    const envelope = { type: requestEvents[verb].type, tenantid: tenant, subject, time };
    return utf8(JSON.stringify({ ...envelope, data: { ...data, sequence: index + 1, revision: 1 } }));
  });
  const tree = new Frontier();
  const stored = bytes.map((leaf) => tree.append(hashLeaf(leaf)));
  const node = (span: Span) =>
    toBase64(rootOf(subtreesOf(span).map(({ last, level }) => stored[last]![level]!)));
  const leaves = bytes.map((leaf, index) => ({
    index,
    data: toBase64(leaf),
    proof: inclusionPath(index, tree.size).map(node),
  }));
  const head = { origin, size: tree.size, root: tree.root() };
  return {
    type: 'countersign.receipt.v1',
    content,
    plan,
    result: null,
    leaves,
    ...summarise(leaves.map(readLoggedEvent)),
    definitions: [{ kind: 'policy', ...version, document }],
    checkpoint: signCheckpoint(head, { ...parseVerifierKey(logKey), sign: log.sign }),
  };
}

const verify = async (...given: Parameters<typeof receiptOf>) => verifyReceipt(receiptOf(...given), trust);

describe('a true story verifies', () => {
  test('a quorum, then one execution', async () => {
    expect(await verify(honest)).toMatchObject({
      assurance: 'logged',
      state: 'completed',
      votes: [
        { voter: ann.id, counted: true, signature: { attested: false } },
        { voter: bob.id, counted: true, signature: { attested: true } },
      ],
      outcome: { outcome: 'succeeded', executor: requester },
    });
  });

  test('an override, which names its admins and ticket', async () => {
    const admins = [randomUUID(), randomUUID()];
    const { decision } = await verify([
      submitted,
      ...admins.map(overrideBy),
      decided('approved', 'override'),
    ]);
    expect(decision.override).toEqual({ ticket: 'INC-1', admins });
  });

  test('a cancellation, with the count still open', async () => {
    const verification = await verify([submitted, vote(ann, ann), decided('cancelled', 'requester')]);
    expect(verification).toMatchObject({ state: 'cancelled', tally: { state: 'pending' } });
  });

  test('a lapse that an admin later finds to have worked', async () => {
    const lapse: RequestEvent[] = [
      { verb: 'lapsed', data: execution },
      decided('approved', 'retry', 'applying'),
      {
        verb: 'corrected',
        data: { ...execution, action: 'pay', outcome: 'succeeded', by: ann.id, reason: null },
      },
    ];
    expect(await verify(honest.toSpliced(5, 0, ...lapse))).toMatchObject({
      state: 'completed',
      outcome: { outcome: 'unknown', correctedTo: 'succeeded' },
    });
  });
});

describe('a logged story that is false does not', () => {
  const withSecondVote = (second: RequestEvent) => honest.with(2, second);
  const own = vote(bob, server).data as Voted;
  const admins = [overrideBy(randomUUID()), overrideBy(randomUUID())];

  test.each<[string, RequestEvent[], RegExp]>([
    ['an approval one vote short', honest.toSpliced(2, 1), /votes leave the request pending/],
    [
      'an approval with no votes, blamed on an admin',
      [submitted, decided('approved', 'admin')],
      /leave the request pending/,
    ],
    ['one person counted twice', withSecondVote(vote(ann, server)), /votes leave the request pending/],
    ['a vote from outside the pool', withSecondVote(vote(outsider, outsider)), /leave the request pending/],
    [
      'an approval over a veto',
      withSecondVote(vote(bob, bob, { decision: 'reject' })),
      /leave the request rejected/,
    ],
    ['a rejection that nobody cast', [submitted, decided('rejected', 'votes')], /leave the request pending/],
    [
      'a rejection logged as an approval',
      withSecondVote(vote(bob, bob, { decision: 'reject' }, {})),
      /does not verify/,
    ],
    [
      'a vote moved from another stage',
      withSecondVote(vote(bob, bob, { stages: ['pay/other'] }, {})),
      /does not verify/,
    ],
    [
      'a vote on other content',
      withSecondVote(vote(bob, bob, { digest: digestOf(0) })),
      /content is not what was logged/,
    ],
    ["a stranger's attestation", withSecondVote(vote(bob, outsider)), /trust file does not hold/],
    [
      "an attestation passed off as the voter's signature",
      withSecondVote({ verb: 'voted', data: { ...own, signature: { ...own.signature, attested: false } } }),
      /passes the server's key off/,
    ],
    ['a vote after the decision', [...honest, vote(bob, bob)], /after its decision/],
    ['an override by one admin', [submitted, admins[0]!, decided('approved', 'override')], /request pending/],
    ['an override passed off as a quorum', [submitted, ...admins, approval], /the count says otherwise/],
    [
      'an execution after a rejection',
      [submitted, decided('rejected', 'cascade'), applying],
      /cannot happen/,
    ],
    ['a second execution', [...honest, applying], /cannot happen/],
    ['an outcome with no execution', honest.toSpliced(4, 1), /with no execution/],
    ['no decision', honest.slice(0, 3), /no decision/],
  ])('%s', async (_, events, message) => {
    await expect(verify(events)).rejects.toThrow(message);
  });

  test("another request's leaves", async () => {
    await expect(verify(honest, { subject: randomUUID() })).rejects.toThrow(/is about request/);
  });

  test("another log's checkpoint, under the same key", async () => {
    await expect(verify(honest, { origin: 'other/log' })).rejects.toThrow(/is of other\/log/);
  });
});

test.each([null, [], 'text', {}, { content: { title: '\ud800' } }].map((value) => [value]))(
  '%j is neither a receipt nor a trust file',
  async (value) => {
    await expect(verifyReceipt(value, trust)).rejects.toThrow(VerificationError);
    await expect(verifyReceipt(receiptOf(honest), value)).rejects.toThrow(VerificationError);
  },
);
