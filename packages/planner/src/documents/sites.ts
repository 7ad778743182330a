import type { Json, JsonObject } from '@countersign/contracts';
import type { Path } from './fault.ts';

export interface Site<Value extends Json = Json> {
  path: Path;
  value: Value;
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * The values at a pattern such as `stages.*.when`, below some sites. It needs no valid document, which is
 * how one save reports a cycle and a misspelt field together.
 */
export function sitesAt(sites: readonly Site[], pattern: string): Site[] {
  return pattern
    .split('.')
    .reduce((found, step) => found.flatMap((site) => childrenOf(site, step)), [...sites]);
}

export function textsAt(sites: readonly Site[], pattern: string): Site<string>[] {
  return sitesAt(sites, pattern).filter((site): site is Site<string> => typeof site.value === 'string');
}

function childrenOf({ path, value }: Site, step: string): Site[] {
  const children = Array.isArray(value) ? [...value.entries()] : isObject(value) ? Object.entries(value) : [];
  return children
    .filter(([key]) => step === '*' || key === step)
    .map(([key, child]) => ({ path: [...path, key], value: child }));
}
