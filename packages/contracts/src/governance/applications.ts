import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Id, Slug } from '../core/values.ts';
import { Proposal } from '../model/content.ts';
import { RequestView } from '../voting/request.ts';

/** How anything that owns a prefix of actions submits them. Governance is the first such application. */
export const applications = defineOperations('voting', {
  submitForCaller: {
    summary: 'Submit a request whose action the caller `owns`. The same id again gives the same request.',
    access: 'service',
    input: z.strictObject({
      id: Id,
      proposal: Proposal,
      groups: z.record(Slug, z.array(Id)).optional().describe('Approver groups, frozen into the content.'),
    }),
    output: RequestView,
    refusals: [
      'no-matching-policy',
      'policy-error',
      'unsatisfiable',
      'not-found',
      'invalid-state',
      'too-large',
    ],
  },
});

/** With this an application need not read the events of every request to find its own. */
export const applicationSignals = defineEvents(
  'application',
  {
    decided: {
      summary: 'A request that an application owns was approved, rejected or cancelled, or expired.',
      data: z.object({ owner: z.string() }),
    },
  },
  'signal',
);
