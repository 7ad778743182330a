import { type Refusal, refuse } from '@countersign/contracts';
import { type Definition, titleOf } from '../definitions/definition.ts';

/** Unwinds the planning of one definition. It leaves the planner only as a refusal. */
export class PlanningError extends Error {
  readonly refusal: Refusal<'policy-error'>;

  constructor({ kind, ref }: Definition, field: string, cause: string) {
    super(`The ${titleOf(kind, ref.name)} cannot be evaluated at ${field}: ${cause}.`);
    this.refusal = refuse('policy-error', this.message, {
      definition: { kind, ...ref },
      errors: [{ field, message: cause }],
    });
  }
}

export function attempt<Result>(work: () => Result): Result | Refusal<'policy-error'> {
  try {
    return work();
  } catch (error) {
    if (error instanceof PlanningError) return error.refusal;
    throw error;
  }
}
