import { type FieldError, Problem, type ProblemCode, problemKinds } from '@countersign/contracts';

/** The server's "no", or its failure to answer. `code` tells which. */
export class CountersignError<Code extends ProblemCode = ProblemCode> extends Error {
  override readonly name = 'CountersignError';
  readonly code: Code;
  /** The whole answer, with the refusal's own facts. Absent when Countersign gave none. */
  readonly problem: Problem | undefined;

  constructor(code: Code, message: string, { problem, cause }: { problem?: Problem; cause?: unknown } = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.problem = problem;
  }

  /** The fields that were wrong, for `validation`. */
  get errors(): FieldError[] {
    return this.problem?.errors ?? [];
  }

  /** Seconds until another try may succeed. */
  get retryAfter(): number | undefined {
    return this.problem?.retryAfter;
  }
}

/** Narrows what a `catch` caught: `if (isRefusal(error, 'locked', 'deadlock')) …` */
export function isRefusal<Code extends ProblemCode>(
  error: unknown,
  ...codes: [Code, ...Code[]]
): error is CountersignError<Code> {
  return error instanceof CountersignError && codes.includes(error.code);
}

/** The error for an answer that is not what the operation promised. */
export function errorOf(response: Response, body: unknown): CountersignError {
  const { data: problem } = Problem.safeParse(body);
  if (!problem) {
    const message = `${response.url} answered ${response.status}, and not as Countersign does.`;
    return new CountersignError('unavailable', message);
  }
  // A newer server may refuse in a way that this client has no code for.
  const code = problem.type.slice(problem.type.lastIndexOf('/') + 1);
  return new CountersignError(isProblemCode(code) ? code : 'internal', problem.detail, { problem });
}

function isProblemCode(code: string): code is ProblemCode {
  return Object.hasOwn(problemKinds, code);
}
