import { z } from 'zod';
import { Id, Slug, Timestamp } from '../core/values.ts';
import { VersionRef } from './content.ts';
import { KeyAlgorithm } from './directory.ts';

/**
 * The people whom a selector chose at submit. One of them stays in the pool while they are active and
 * either are `named` or still hold one of `roles`.
 */
export const Pool = z.object({
  people: z.array(Id),
  named: z.array(Id).describe('Those chosen as a user, manager, sponsor or group member.'),
  roles: z.array(z.string()),
});
export type Pool = z.output<typeof Pool>;

export const Seat = Pool.extend({ count: z.int().min(1) });
export type Seat = z.output<typeof Seat>;

export const NotificationChannel = z.enum(['email', 'slack', 'sms', 'pagerduty', 'servicenow']);
export type NotificationChannel = z.output<typeof NotificationChannel>;

export const PlannedTier = z.object({
  quorum: z.enum(['any', 'all', 'number', 'byzantine', 'seats']).describe('How the policy put it.'),
  seats: z.array(Seat).describe('Every quorum is a list of seats; all but `seats` have one.'),
  timeoutMs: z.int(),
  remindersMs: z.array(z.int()).describe('From the opening of the tier, in rising order.'),
  channels: z.array(NotificationChannel),
});
export type PlannedTier = z.output<typeof PlannedTier>;

export const PlannedStage = z.object({
  id: z.string().describe('`<policy>/<stage>`'),
  name: Slug,
  after: z.array(z.string()).describe('Stage ids, with skipped stages replaced by their predecessors.'),
  join: z.int().describe('How many of `after` must pass.'),
  tiers: z.array(PlannedTier).min(1),
  onReject: z.enum(['veto', 'unreachable', 'wait']),
  onTimeout: z.enum(['deny', 'approve', 'block']),
  signature: z.array(KeyAlgorithm).nullable().describe('The keys it takes. Null also takes attested votes.'),
  escalateEarly: z.boolean(),
  reassign: z.boolean(),
  allowFollow: z.boolean(),
});
export type PlannedStage = z.output<typeof PlannedStage>;

export const PlannedPolicy = VersionRef.extend({
  effect: z.enum(['review', 'approve', 'auto-approve', 'deny']),
  stages: z.array(PlannedStage).describe('Each after its predecessors. Empty unless the effect is `review`.'),
  last: z.array(z.string()).describe('The ids of the stages that must all pass.'),
  skipped: z.array(z.string()).describe('The ids of the stages whose `when` did not hold.'),
});
export type PlannedPolicy = z.output<typeof PlannedPolicy>;

export const Risk = z.object({
  score: z.number(),
  criticality: z.number(),
  magnitude: z.number(),
  blastRadius: z.number(),
  failureRate: z.number(),
});
export type Risk = z.output<typeof Risk>;

/** From least to most urgent. */
export const Priority = z.enum(['low', 'normal', 'high', 'critical']);
export type Priority = z.output<typeof Priority>;

/** How long a request is kept, from shortest to longest. The tenant sets the period of each. */
export const RetentionClass = z.enum(['standard', 'financial']);
export type RetentionClass = z.output<typeof RetentionClass>;

/** What a request needs, frozen at submit. Later edits to policies or roles never change it. */
export const Plan = z
  .object({
    policies: z.array(PlannedPolicy),
    ruleSets: z.array(VersionRef),
    chains: z.array(VersionRef),
    riskRules: z.array(VersionRef).optional().describe('Those that applied.'),
    plannedAt: Timestamp.describe('What conditions read as `now`.'),
    backlog: z.int().describe('What conditions read as `backlog`.'),
    requester: Id,
    sponsor: Id.nullable(),
    risk: Risk,
    priority: Priority,
    execute: z.object({
      by: z.array(Pool).describe('An executor is in every pool. With none: the requester or an `executor`.'),
      withinMs: z.int(),
      retries: z.int(),
    }),
    override: z.boolean(),
    cascade: z.boolean(),
    retention: RetentionClass,
  })
  .meta({ id: 'Plan' });
export type Plan = z.output<typeof Plan>;
