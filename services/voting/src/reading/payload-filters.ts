import { invalid, type Json, limits, type Refusal, type RequestFilters } from '@countersign/contracts';
import { survivesDouble } from '@countersign/proofs';
import { type SQL, sql } from 'drizzle-orm';
import { requests } from '../schema.ts';

const words = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

export function payloadConditions(filters: RequestFilters): SQL[] | Refusal<'validation'> {
  const { payload = {}, payloadMin = {}, payloadMax = {} } = filters;
  for (const [name, given] of Object.entries({ payload, payloadMin, payloadMax })) {
    for (const [field, text] of Object.entries(given)) {
      if (field.split('.').length > limits.nestingDepth) {
        return invalid(name, 'names a field that is too deep');
      }
      if (name !== 'payload' && numberIn(text) === undefined) {
        return invalid(`${name}.${field}`, 'must be a number such as 1250.5');
      }
    }
  }

  // A query has no types, so `5` finds the number and the text.
  const values = Object.entries(payload).map(([field, text]) =>
    holds(field, '@ == $text || @ == $typed', {
      text,
      typed: words.has(text) ? words.get(text) : (numberIn(text) ?? text),
    }),
  );
  // Both ends go into one test, so that in a list it is one item that lies between them.
  const [least, most] = [new Map(Object.entries(payloadMin)), new Map(Object.entries(payloadMax))];
  const ranges = [...new Set([...least.keys(), ...most.keys()])].map((field) =>
    holds(field, '@.double() >= $min && @.double() <= $max', {
      min: Number(least.get(field) ?? -Number.MAX_VALUE),
      max: Number(most.get(field) ?? Number.MAX_VALUE),
    }),
  );
  return [...values, ...ranges];
}

/** A field is a path with dots, and looks into every list on its way. Quoting keeps each key a key. */
function holds(field: string, test: string, variables: Record<string, Json | undefined>): SQL {
  const keys = field.split('.').map((key) => JSON.stringify(key));
  const path = `lax $.${keys.join('.')} ? (${test})`;
  return sql`jsonb_path_exists(${requests.payload}, ${path}::jsonpath, ${JSON.stringify(variables)}::jsonb)`;
}

function numberIn(text: string): number | undefined {
  return /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i.test(text) && survivesDouble(text)
    ? Number(text)
    : undefined;
}
