import {
  Duration,
  KeyAlgorithm,
  limits,
  PlannedStage,
  Priority,
  RetentionClass,
  Slug,
} from '@countersign/contracts';
import { z } from 'zod';
import { Cel, checkTier, despiteOtherFaults, heading, Match, Selector, tierFields, Tiers } from './parts.ts';
import { PolicyTest } from './policy-test.ts';

const Stage = z
  .strictObject({
    ...heading,
    after: z.array(Slug).max(limits.stagesPerPolicy).optional().describe('The stage before it by default.'),
    join: z
      .union([z.enum(['all', 'any']), z.int().min(1)], { error: 'must be all, any or a number' })
      .default('all'),
    when: Cel.optional(),
    ...tierFields,
    escalate: z.union([Slug, Tiers], { error: 'must be a list of tiers, or the name of a chain' }).optional(),
    escalateEarly: z.boolean().default(false),
    onReject: PlannedStage.shape.onReject
      .optional()
      .describe('`veto`, or `unreachable` for a byzantine quorum.'),
    onTimeout: PlannedStage.shape.onTimeout.default('deny'),
    signature: z
      .union([z.enum(['required', 'optional']), z.array(KeyAlgorithm).min(1)], {
        error: 'must be required, optional or a list of algorithms',
      })
      .default('optional'),
    reassign: z.boolean().default(true),
    allowFollow: z.boolean().default(false),
  })
  .superRefine(checkTier, despiteOtherFaults);
export type Stage = z.output<typeof Stage>;

export const PolicyDocument = z
  .strictObject({
    ...heading,
    match: Match.optional(),
    effect: z.enum(['review', 'approve', 'deny']).default('review'),
    autoApprove: Cel.optional(),
    priority: Priority.default('normal'),
    stages: z.array(Stage).max(limits.stagesPerPolicy).default([]),
    execute: z
      .strictObject({
        by: Selector.optional(),
        within: Duration.default('24h'),
        retries: z.int().min(0).max(100).default(0),
      })
      .prefault({}),
    override: z.boolean().default(true),
    cascade: z.boolean().default(true),
    retention: RetentionClass.default('standard'),
    tests: z.array(PolicyTest).max(limits.itemsPerBatch).default([]),
  })
  .superRefine(({ effect, match, stages, autoApprove }, context) => {
    const fault = (field: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [field], message });

    if (effect === 'review' && stages?.length === 0) fault('stages', 'needs at least one stage to review');
    if (effect === 'approve' && match === undefined) fault('match', 'is required when the effect is approve');
    if (effect === 'deny' && autoApprove !== undefined) fault('autoApprove', 'cannot be used with deny');
  }, despiteOtherFaults);
export type PolicyDocument = z.output<typeof PolicyDocument>;
