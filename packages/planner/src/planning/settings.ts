import { durationMs, type Plan, Priority, RetentionClass } from '@countersign/contracts';
import type { Policy } from '../definitions/definition.ts';
import type { Evaluation } from './evaluation.ts';
import { selectExecutors } from './select.ts';

type Settings = Pick<Plan, 'priority' | 'execute' | 'override' | 'cascade' | 'retention'>;

/** The strictest of each setting, among one or more policies. A default counts as much as a stated value. */
export function strictestSettings(policies: readonly Policy[], evaluation: Evaluation): Settings {
  const bodies = policies.map(({ body }) => body);
  return {
    priority:
      Priority.options.findLast((level) => bodies.some(({ priority }) => priority === level)) ?? 'normal',
    execute: {
      // The exception: the default executors would shut out anyone whom another policy names.
      by: policies.flatMap((owner) => {
        const { by } = owner.body.execute;
        return by ? [selectExecutors(by, { owner, field: 'execute.by' }, evaluation)] : [];
      }),
      withinMs: Math.min(...bodies.map(({ execute }) => durationMs(execute.within))),
      retries: Math.min(...bodies.map(({ execute }) => execute.retries)),
    },
    override: bodies.every(({ override }) => override),
    cascade: bodies.some(({ cascade }) => cascade),
    retention:
      RetentionClass.options.findLast((longest) => bodies.some(({ retention }) => retention === longest)) ??
      'standard',
  };
}
