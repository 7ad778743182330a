import type { Change, Json } from '@countersign/contracts';
import { isObject } from './documents/sites.ts';

/** Where two values differ. Items that have names, as stages do, are paired by name and not by position. */
export function diff(before: Json | undefined, after: Json | undefined, path = ''): Change[] {
  if (isObject(before) && isObject(after)) {
    const pathOf = (key: string): string => (path ? `${path}.${key}` : key);
    return diffEntries(new Map(Object.entries(before)), new Map(Object.entries(after)), pathOf);
  }
  if (isListOfObjects(before) && isListOfObjects(after)) return diffLists(before, after, path);
  return replacement(before, after, path);
}

function replacement(before: Json | undefined, after: Json | undefined, path: string): Change[] {
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  return [{ path, ...(before !== undefined && { before }), ...(after !== undefined && { after }) }];
}

function isListOfObjects(value: Json | undefined): value is Json[] {
  return Array.isArray(value) && value.every(isObject);
}

function diffEntries(
  before: ReadonlyMap<string, Json>,
  after: ReadonlyMap<string, Json>,
  pathOf: (key: string) => string,
): Change[] {
  const keys = new Set([...before.keys(), ...after.keys()]);
  return [...keys].flatMap((key) => diff(before.get(key), after.get(key), pathOf(key)));
}

function diffLists(before: Json[], after: Json[], path: string): Change[] {
  const pathOf = (key: string): string => `${path}[${key}]`;
  const [named, renamed] = [byName(before), byName(after)];
  if (!named || !renamed) return diffEntries(byIndex(before), byIndex(after), pathOf);

  // Stages run in the order written, so a new order is a change in itself.
  const keptOrder = [...named.keys()].filter((name) => renamed.has(name));
  const newOrder = [...renamed.keys()].filter((name) => named.has(name));
  return [...replacement(keptOrder, newOrder, path), ...diffEntries(named, renamed, pathOf)];
}

function byName(items: Json[]): Map<string, Json> | undefined {
  const named = new Map<string, Json>();
  for (const item of items) if (isObject(item) && typeof item.name === 'string') named.set(item.name, item);
  return named.size === items.length ? named : undefined;
}

function byIndex(items: Json[]): Map<string, Json> {
  return new Map(items.map((item, index) => [String(index), item]));
}
