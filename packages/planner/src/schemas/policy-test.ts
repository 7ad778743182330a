import {
  JsonObject,
  limits,
  Name,
  PlanOutcome,
  PrincipalKind,
  Priority,
  Proposal,
  Slug,
  Timestamp,
} from '@countersign/contracts';
import { z } from 'zod';
import { despiteOtherFaults } from './parts.ts';

const Score = z.number().min(0).max(100);

const ExamplePerson = z.strictObject({
  name: Name,
  kind: PrincipalKind.default('human'),
  roles: z.array(Name).default([]),
  manager: Name.optional(),
  email: z.string().optional(),
  attributes: JsonObject.default({}),
});
export type ExamplePerson = z.output<typeof ExamplePerson>;

const Expectation = z
  .strictObject({
    outcome: PlanOutcome.optional(),
    stages: z.array(Slug).optional().describe('Those that are not skipped, in any order.'),
    approvers: z.record(Slug, z.array(Name)).optional().describe("Who is in a stage's first tier."),
    needs: z.record(Slug, z.int()).optional().describe("How many approvals a stage's first tier takes."),
    priority: Priority.optional(),
  })
  .refine((expectation) => Object.keys(expectation).length > 0, 'must expect something');

/** A test brings its own people and risk, so that it gives the same result on a laptop and on the server. */
export const PolicyTest = z
  .strictObject({
    name: Name,
    request: Proposal.partial({ title: true }),
    requester: z
      .union([Name, ExamplePerson], { error: 'must be a name, or a person' })
      .default('requester')
      .describe('One of `people` by name, or anyone else.'),
    people: z
      .array(ExamplePerson)
      .max(2 * limits.peoplePerStage)
      .optional()
      .describe('Without them, no quorum is checked.'),
    groups: z.record(Name, z.array(Name)).default({}).describe("An application's approver groups, by name."),
    risk: z
      .strictObject({
        criticality: Score.default(100),
        magnitude: Score.default(100),
        blastRadius: Score.default(100),
        failureRate: Score.default(0),
      })
      .prefault({})
      .describe("In place of the tenant's risk rules and history."),
    now: Timestamp.default('2030-01-07T12:00:00Z'),
    backlog: z.int().min(0).default(0),
    expect: Expectation,
  })
  .refine(
    ({ people, expect }) =>
      people ?? !(expect?.approvers ?? expect?.needs ?? expect?.outcome === 'unsatisfiable'),
    {
      error: 'is required to test approvers, needs or an unsatisfiable outcome',
      path: ['people'],
      ...despiteOtherFaults,
    },
  );
export type PolicyTest = z.output<typeof PolicyTest>;
