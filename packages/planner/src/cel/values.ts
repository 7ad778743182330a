import { foldCase } from '@countersign/contracts';
import type { Budget } from './budget.ts';

/**
 * Turns the objects in some JSON into maps. As plain objects, a caller's key named `constructor` or
 * `__proto__` would be confused with JavaScript's own.
 *
 * Keys are sorted, as for a digest. If a loop saw them as written, one signed content could have two plans.
 */
export function toValue(json: unknown): unknown {
  if (Array.isArray(json)) return json.map(toValue);
  if (typeof json !== 'object' || json === null) return json;
  const members = Object.entries(json).sort(([first], [second]) => (first < second ? -1 : 1));
  return new Map(members.map(([key, value]) => [key, toValue(value)]));
}

const stepsPerFoldedCharacter = 4;
const caseless = new WeakSet<readonly unknown[]>();

/** A list in which `in` ignores letter case, as it must for roles. */
export function caselessList(names: readonly string[]): readonly string[] {
  const list = names.map(foldCase);
  caseless.add(list);
  return list;
}

export function asSoughtIn(list: readonly unknown[], value: unknown, budget: Budget): unknown {
  if (typeof value !== 'string' || !caseless.has(list)) return value;
  budget.spend(value.length * stepsPerFoldedCharacter);
  return foldCase(value);
}

/** A value's type, in words for an error message. CEL's three types of number are one here. */
export function kindOf(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value === 'string') return 'text';
  if (typeof value === 'boolean') return 'true or false';
  if (typeof value === 'number' || typeof value === 'bigint') return 'a number';
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Map) return 'an object';
  if (value instanceof Date) return 'a time';
  if (value instanceof Uint8Array) return 'bytes';
  if (typeof value === 'object' && 'nanos' in value) return 'a duration';
  return typeof value?.valueOf() === 'bigint' ? 'a number' : 'a type';
}
