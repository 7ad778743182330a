import { z } from 'zod';
import { Id } from '../core/values.ts';
import { KeyAlgorithm } from '../model/directory.ts';

export const Decision = z.enum(['approve', 'reject', 'abstain']);
export type Decision = z.output<typeof Decision>;

/** As much of a vote as counting it takes. */
export const Ballot = z.object({
  id: Id,
  voter: Id,
  onBehalfOf: Id.nullable().describe('The delegator whose seat it fills.'),
  decision: Decision,
  stages: z.array(z.string()),
  algorithm: KeyAlgorithm.nullable().describe("Of the voter's own key. Null when the server attested it."),
  follows: Id.nullable().describe('The vote that this one copies, under a `follow` delegation.'),
});
export type Ballot = z.output<typeof Ballot>;

/** Someone who has left at least one of a plan's pools, and what they are now. */
export const Departure = z.object({ person: Id, active: z.boolean(), roles: z.array(z.string()) });
export type Departure = z.output<typeof Departure>;

export const Reassignment = z.object({
  stage: z.string(),
  from: Id,
  to: Id,
  seats: z.array(z.object({ tier: z.int(), seat: z.int() })),
});
export type Reassignment = z.output<typeof Reassignment>;

export const DiscountCause = z.enum(['departed', 'key-revoked', 'not-followable']);
export type DiscountCause = z.output<typeof DiscountCause>;

/** What has happened to a request, other than votes, that bears on its count. */
export const Circumstances = z
  .object({
    stages: z
      .array(z.object({ id: z.string(), tier: z.int(), timedOut: z.boolean() }))
      .describe("The last tier that each stage has opened, and whether its last tier's deadline has passed."),
    departures: z.array(Departure),
    discounted: z
      .array(z.object({ vote: Id, stage: z.string(), cause: DiscountCause }))
      .describe('Approvals that stopped counting. They stay so if their voter returns.'),
    reassignments: z.array(Reassignment),
    overriddenBy: z.array(Id).describe('The admins who have asked for an override.'),
  })
  .meta({ id: 'Circumstances' });
export type Circumstances = z.output<typeof Circumstances>;

export const WhyNotCounted = z.enum([
  'barred',
  'not-selected',
  ...DiscountCause.options,
  'unsigned',
  'already-counted',
]);
export type WhyNotCounted = z.output<typeof WhyNotCounted>;

const summary = z.string().describe('One sentence on why it stands as it does.');

export const SeatTally = z.object({
  kind: z.literal('seat'),
  state: z.enum(['open', 'filled']),
  summary,
  count: z.int(),
  filledBy: z.array(Id),
});
export type SeatTally = z.output<typeof SeatTally>;

export const TierTally = z.object({
  kind: z.literal('tier'),
  state: z.enum(['upcoming', 'open', 'met', 'passed-over']),
  summary,
  required: z.int(),
  approvals: z.int().describe('Those that fill a seat.'),
  reachable: z.boolean().describe('Whether the people who may still vote could meet it.'),
  waitingOn: z.array(Id),
  children: z.array(SeatTally),
});
export type TierTally = z.output<typeof TierTally>;

export const StageState = z
  .enum(['waiting', 'open', 'passed', 'rejected', 'expired', 'blocked', 'closed'])
  .describe('`blocked`: the stages before it failed. `closed`: the request was settled without it.');
export type StageState = z.output<typeof StageState>;

export const StageVote = Ballot.pick({ id: true, voter: true, onBehalfOf: true, decision: true }).extend({
  attested: z.boolean().describe("Signed by the server's key, not by one that the voter holds."),
  counted: z.boolean(),
  whyNot: WhyNotCounted.nullable(),
});
export type StageVote = z.output<typeof StageVote>;

export const StageTally = z.object({
  kind: z.literal('stage'),
  id: z.string(),
  state: StageState,
  summary,
  passedBy: z.enum(['quorum', 'timeout']).nullable(),
  needed: z.boolean().describe('False once it is settled, or the stages after it can do without it.'),
  tier: z.int().describe('The last tier that has opened, from 0.'),
  nextTier: z.int().nullable(),
  votes: z.array(StageVote),
  eligible: z.array(Id).describe('Those whose seat may still vote.'),
  reserved: z
    .array(z.object({ person: Id, for: z.string() }))
    .describe('Those of them who may not approve, because another stage cannot pass without them.'),
  waitingOn: z.array(Id).describe('Those of them whose approval would bring it closer.'),
  children: z.array(TierTally),
});
export type StageTally = z.output<typeof StageTally>;

export const Verdict = z.enum(['pending', 'approved', 'rejected', 'expired']);
export type Verdict = z.output<typeof Verdict>;

export const PolicyTally = z.object({
  kind: z.literal('policy'),
  name: z.string(),
  state: Verdict,
  summary,
  skipped: z.array(z.string()).describe('The ids of the stages whose `when` did not hold.'),
  children: z.array(StageTally),
});
export type PolicyTally = z.output<typeof PolicyTally>;

/** The result tree: request, policies, stages, tiers, seats. Every node has a kind, a state and a summary. */
export const Tally = z
  .object({
    kind: z.literal('request'),
    state: Verdict,
    summary,
    overridden: z.boolean(),
    children: z.array(PolicyTally),
  })
  .meta({ id: 'Tally' });
export type Tally = z.output<typeof Tally>;
