import { Duration, limits, Name, NotificationChannel, parseDuration, Slug } from '@countersign/contracts';
import { z } from 'zod';
import { isObject } from '../documents/sites.ts';
import { countWildcards } from '../glob.ts';

const mostTiers = 10;
const mostWildcards = 16;

/** Runs a refinement of an object even when some of its fields are wrong. */
export const despiteOtherFaults = { when: ({ value }: { value: unknown }): boolean => isObject(value) };

export const heading = {
  name: Slug,
  description: z.string().max(2000).optional(),
};

export const Cel = z.string({ error: 'must be a CEL expression, as text' }).min(1);

export const GlobText = Name.refine(
  (pattern) => countWildcards(pattern) <= mostWildcards,
  `must have at most ${mostWildcards} wildcards`,
);

const Globs = z.union([GlobText, z.array(GlobText).min(1).max(100)], {
  error: 'must be a glob, or a list of globs',
});

export const Match = z.strictObject({
  action: Globs.optional(),
  requester: Globs.optional().describe("On the principal's name."),
  resource: Globs.optional().describe('On `type/id`.'),
  when: Cel.optional(),
});
export type Match = z.output<typeof Match>;

export const Selector = z
  .strictObject({
    users: z.array(Name).min(1).max(limits.peoplePerStage).optional().describe('Names or ids.'),
    roles: z.array(Name).min(1).max(100).optional(),
    manager: z.int().min(1).max(100).optional().describe("The requester's Nth manager."),
    sponsor: z.boolean().optional(),
    group: Name.optional(),
    where: Cel.optional(),
  })
  .refine(
    ({ users, roles, manager, sponsor, group }) =>
      (users ?? roles ?? manager ?? group ?? sponsor ?? false) !== false,
    {
      error: 'selects nobody: it needs users, roles, manager or sponsor',
      ...despiteOtherFaults,
    },
  );
export type Selector = z.output<typeof Selector>;

const Count = z.int().min(1).max(limits.peoplePerStage);

export const tierFields = {
  approvers: Selector.optional(),
  quorum: z
    .union([z.enum(['any', 'all', 'byzantine']), Count], { error: 'must be any, all, byzantine or a number' })
    .optional(),
  seats: z
    .array(z.strictObject({ count: Count.default(1), approvers: Selector }))
    .min(1)
    .max(limits.peoplePerStage)
    .optional(),
  timeout: Duration.default('48h'),
  reminders: z.array(Duration).max(20).default([]).describe('Each is counted from the opening of the tier.'),
  channels: z.array(NotificationChannel).max(20).default([]),
};

/** What no single field of a tier can show. Its fields may be of any type here. */
export function checkTier(
  tier: Partial<Record<keyof typeof tierFields, unknown>>,
  context: z.RefinementCtx,
): void {
  const fault = (path: (string | number)[], message: string): void =>
    context.addIssue({ code: 'custom', path, message });

  if (tier.seats === undefined && tier.approvers === undefined) fault([], 'needs approvers or seats');
  for (const field of ['approvers', 'quorum'] as const) {
    if (tier.seats !== undefined && tier[field] !== undefined) fault([field], 'cannot be used with seats');
  }
  const timeoutMs = lengthOf(tier.timeout) ?? Infinity;
  for (const [index, reminder] of (Array.isArray(tier.reminders) ? tier.reminders : []).entries()) {
    if ((lengthOf(reminder) ?? 0) >= timeoutMs) {
      fault(['reminders', index], 'must be shorter than the timeout');
    }
  }
}

function lengthOf(duration: unknown): number | undefined {
  return typeof duration === 'string' ? parseDuration(duration) : undefined;
}

export const Tier = z.strictObject(tierFields).superRefine(checkTier, despiteOtherFaults);
export type Tier = z.output<typeof Tier>;

export const Tiers = z.array(Tier).min(1).max(mostTiers);
