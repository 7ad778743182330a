import type { OidcSettings } from '@countersign/contracts';

export type Claims = Record<string, unknown>;

/** Follows a dotted path. A name may hold dots itself, as `https://example.com/roles` does. */
export function claimAt(claims: unknown, path: string): unknown {
  if (typeof claims !== 'object' || claims === null) return undefined;
  if (Object.hasOwn(claims, path)) return Reflect.get(claims, path);
  const head = Object.keys(claims).find((key) => path.startsWith(`${key}.`));
  return head === undefined ? undefined : claimAt(Reflect.get(claims, head), path.slice(head.length + 1));
}

/** A claim as a list of text: providers send a list of one as a bare value. */
export function valuesAt(claims: Claims, path: string): string[] {
  return [claimAt(claims, path)].flat().filter((value) => typeof value === 'string');
}

export function firstText(claims: Claims, paths: readonly string[]): string | undefined {
  return paths
    .map((path) => claimAt(claims, path))
    .find((value): value is string => typeof value === 'string' && value !== '');
}

export function belongsTo(claims: Claims, tenantClaim: OidcSettings['tenantClaim'] | null): boolean {
  return !tenantClaim || valuesAt(claims, tenantClaim.claim).includes(tenantClaim.value);
}

/** Whether the provider says that it left a claim out, as Entra does with more than 200 groups. */
export function isWithheld(claims: Claims, path: string): boolean {
  if (claimAt(claims, path) !== undefined) return false;
  return claimAt(claims, `_claim_names.${path}`) !== undefined || (path === 'groups' && !!claims.hasgroups);
}

/** Whether a token was issued to a program on its own account, going by each provider's habit. */
export function isOfMachine(claims: Claims): boolean {
  return (
    [claims.client_id, claims.azp, claims.cid].some((client) => client && client === claims.sub) ||
    claims.idtyp === 'app' ||
    claims.gty === 'client-credentials' ||
    valuesAt(claims, 'preferred_username').some((name) => name.startsWith('service-account-'))
  );
}
