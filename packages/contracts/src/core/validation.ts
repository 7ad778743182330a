import type { z } from 'zod';
import { type FieldError, invalidFields, type Refusal } from './refusal.ts';

const mostErrors = 50;

/** Writes a path as people read it: `resources[0].type`. */
export function fieldPath(path: readonly PropertyKey[]): string {
  return path.reduce<string>((text, step) => {
    if (typeof step === 'number') return `${text}[${step}]`;
    return text ? `${text}.${String(step)}` : String(step);
  }, '');
}

/** Messages that read on from a field's name: "title is required". */
export function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type': {
      if (issue.input === undefined) return 'is required';
      const kinds: Record<string, string> = {
        string: 'text',
        int: 'a whole number',
        array: 'a list',
        object: 'an object',
        record: 'an object',
        boolean: 'true or false',
      };
      return `must be ${kinds[issue.expected] ?? `a ${issue.expected}`}`;
    }
    case 'invalid_value':
      return issue.input === undefined ? 'is required' : `must be one of: ${issue.values.join(', ')}`;
    case 'too_small':
      if (issue.origin === 'number') return `must be at least ${issue.minimum}`;
      return issue.minimum === 1
        ? 'must not be empty'
        : `must have at least ${issue.minimum} ${unitOf(issue.origin)}`;
    case 'too_big':
      if (issue.origin === 'number' || issue.origin === 'int') return `must be at most ${issue.maximum}`;
      return `must have at most ${issue.maximum} ${unitOf(issue.origin)}`;
    case 'invalid_format':
      return `must be a valid ${issue.format}`;
    case 'invalid_union':
      return issue.input === undefined ? 'is required' : 'is not in any of the forms that it may take';
    default:
      return undefined;
  }
}

function unitOf(origin: string): string {
  return origin === 'string' ? 'characters' : 'items';
}

function fieldErrors(issue: z.core.$ZodIssue): FieldError[] {
  if (issue.code !== 'unrecognized_keys') return [{ field: fieldPath(issue.path), message: issue.message }];
  return issue.keys.map((key) => ({
    field: fieldPath([...issue.path, key]),
    message: 'is not a known field',
  }));
}

/** Checks a value against a schema, and names every field that is wrong. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): z.output<Schema> | Refusal<'validation'> {
  const result = schema.safeParse(value, { error: describeIssue });
  if (result.success) return result.data;
  return invalidFields(result.error.issues.flatMap(fieldErrors).slice(0, mostErrors));
}
