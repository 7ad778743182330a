import { describeIssue } from '@countersign/contracts';
import { z } from 'zod';
import { type Fault, type Path, suggestion } from './fault.ts';

/** Checks a value against a schema, in the words of someone who is editing a file. */
export function checkShape<Shape>(
  schema: z.ZodType<Shape>,
  value: unknown,
): { shape?: Shape; faults: Fault[] } {
  const { data, error } = schema.safeParse(value, { error: describe });
  return { shape: data, faults: error?.issues.flatMap((issue) => faultsOf(issue, [])) ?? [] };
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys' && issue.inst instanceof z.ZodObject) {
    // An issue has one message for all its keys, so each key gets a line of it.
    const known = Object.keys(issue.inst.shape);
    return issue.keys.map((key) => `is not a known field${suggestion(key, known)}`).join('\n');
  }
  if (issue.code === 'invalid_value' && typeof issue.input === 'string') {
    return `cannot be ${JSON.stringify(issue.input.slice(0, 50))}: it ${describeIssue(issue)}`;
  }
  return describeIssue(issue);
}

function faultsOf(issue: z.core.$ZodIssue, outer: Path): Fault[] {
  const path = [...outer, ...issue.path.filter((step) => typeof step !== 'symbol')];
  if (issue.code === 'unrecognized_keys') {
    return issue.message
      .split('\n')
      .map((message, index) => ({ path: [...path, issue.keys[index] ?? ''], message, at: 'key' }));
  }
  if (issue.code === 'invalid_key') {
    return issue.issues.map(({ message }) => ({ path, message, at: 'key' }));
  }
  const intended = issue.code === 'invalid_union' ? issue.errors.find(isRightType) : undefined;
  return intended?.flatMap((inner) => faultsOf(inner, path)) ?? [{ path, message: issue.message }];
}

/** The form of a union that the writer meant is the one whose type they got right. */
function isRightType(issues: z.core.$ZodIssue[]): boolean {
  return !issues.some(
    ({ code, path }) => path.length === 0 && ['invalid_type', 'invalid_value'].includes(code),
  );
}
