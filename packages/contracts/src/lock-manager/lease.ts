import { z } from 'zod';
import { durationBetween } from '../core/duration.ts';
import { Digest, Id, Json, Timestamp } from '../core/values.ts';
import { LeaseMode } from '../model/content.ts';

export const leaseLimits = {
  defaultTtlMs: 30_000,
  shortestTtlMs: 100,
  /** The longest that a lease lasts without a heartbeat. */
  longestTtlMs: 3_600_000,
  /** No heartbeat takes a lease past this long after its grant. */
  longestLifeMs: 24 * 3_600_000,
} as const;

export const Ttl = durationBetween(leaseLimits.shortestTtlMs, leaseLimits.longestTtlMs).describe(
  'How long the lease lasts after its grant and after each heartbeat. 30s by default.',
);

export const FencingToken = z.int().min(1).describe('Above that of every earlier lease that conflicts.');

export const LeasedResource = z.object({ type: z.string(), id: z.string(), mode: LeaseMode });
export type LeasedResource = z.output<typeof LeasedResource>;

/** The approval that an execution's lease carries. */
export const LeasedRequest = z.strictObject({
  id: Id,
  action: z.string(),
  digest: Digest,
  owner: z.string().optional().describe('The prefix of the application that runs it for the holder.'),
});
export type LeasedRequest = z.output<typeof LeasedRequest>;

/** A lease as its holder sees it. */
export const Lease = z
  .object({
    id: Id,
    fencingToken: FencingToken,
    resources: z.array(LeasedResource),
    grantedAt: Timestamp,
    expiresAt: Timestamp,
  })
  .meta({ id: 'Lease' });
export type Lease = z.output<typeof Lease>;

/** A holder or a waiter as others see it. */
export const LeaseEntry = z
  .object({
    id: Id,
    state: z.enum(['held', 'waiting']),
    holder: Id,
    holderName: z.string().nullable(),
    purpose: z.string().nullable(),
    resources: z.array(LeasedResource),
    askedAt: Timestamp,
    grantedAt: Timestamp.nullable(),
    expiresAt: Timestamp.nullable(),
    owner: z.string().nullable().describe('For the holder and auditors only.'),
    fencingToken: FencingToken.nullable().describe('For the holder and auditors only, once granted.'),
    requestId: Id.nullable().describe("An execution's request. For the holder and auditors only."),
  })
  .meta({ id: 'LeaseEntry' });
export type LeaseEntry = z.output<typeof LeaseEntry>;

/** The further members of a `locked` problem. */
export const LockedFacts = z.object({
  holders: z.array(LeaseEntry).describe('The first few who are in the way.'),
  contested: z.array(z.string()).describe('The resources that could not be had, as `type/id`.'),
  capacity: z.int().optional().describe("The caller's limit of executions at once, if that was the cause."),
});
export type LockedFacts = z.output<typeof LockedFacts>;

/** How an executor says that its work ended. */
export const ExecutionReport = z.strictObject({
  outcome: z.enum(['succeeded', 'failed']),
  result: Json.optional(),
  rolledBack: z.boolean().optional(),
});
export type ExecutionReport = z.output<typeof ExecutionReport>;
