import { foldCase, type JsonObject, type OidcSettings, Refusal, refuse } from '@countersign/contracts';
import { parseStrictJson } from '@countersign/proofs';
import { belongsTo, claimAt, type Claims, firstText, isOfMachine, isWithheld, valuesAt } from './claims.ts';
import { claimNamesOf } from './presets.ts';

/** What a provider's claims say of someone, in a tenant's own terms. */
export interface Profile {
  subject: string;
  issuedAtMs: number;
  tokenId: string | undefined;
  isMachine: boolean;
  name: string | undefined;
  displayName: string | undefined;
  /** An address that the provider has not verified is anyone's to claim, so it is not kept. */
  verifiedEmail: string | undefined;
  grant: string[];
  /** The roles that the mapping could have given, and did not. */
  withdraw: string[];
  /** Null for each whose claim is absent. */
  attributes: JsonObject;
}

export function profileOf(claims: Claims, settings: OidcSettings): Profile | Refusal<'unauthenticated'> {
  const names = claimNamesOf(settings);
  const withheld = claimsRelied(settings, names.roles).find((path) => isWithheld(claims, path));
  if (withheld) {
    return refuse(
      'unauthenticated',
      `The provider left the "${withheld}" claim out of the token, as Entra does above 200 groups. ` +
        'Have it send only the groups assigned to this application, or map app roles instead.',
    );
  }
  if (!belongsTo(claims, settings.tenantClaim)) {
    return refuse('unauthenticated', 'The token is not for this tenant.');
  }
  const subject = firstText(claims, names.subject);
  if (!subject) return refuse('unauthenticated', `The token has no "${names.subject.join('" or "')}" claim.`);

  const held = new Set(names.roles.flatMap((path) => valuesAt(claims, path)));
  const mapping = Object.entries(settings.roles);
  const grant = rolesOf(mapping.filter(([value]) => held.has(value)));
  const isVerified = names.emailVerified.some((path) =>
    [true, 'true'].some((yes) => claimAt(claims, path) === yes),
  );
  const copied = Object.entries(settings.attributes).map(([name, path]) => [
    name,
    claimAt(claims, path) ?? null,
  ]);
  const profile: Profile = {
    subject,
    issuedAtMs: Math.floor(Number(claims.iat) * 1000),
    tokenId: firstText(claims, names.tokenId),
    isMachine: isOfMachine(claims),
    name: firstText(claims, names.name)?.trim(),
    displayName: firstText(claims, names.displayName)?.trim() || undefined,
    verifiedEmail: isVerified ? firstText(claims, names.email) : undefined,
    grant: [...grant],
    withdraw: [...rolesOf(mapping).difference(grant)],
    attributes: Object.fromEntries(copied),
  };
  const storable = parseStrictJson(JSON.stringify(profile));
  return storable instanceof Refusal
    ? refuse('unauthenticated', `The token's claims cannot be used: ${storable.detail}`)
    : profile;
}

function rolesOf(mapping: [string, string[]][]): Set<string> {
  return new Set(mapping.flatMap(([, roles]) => roles.map(foldCase)));
}

function claimsRelied({ roles, attributes, tenantClaim }: OidcSettings, roleClaims: string[]): string[] {
  return [
    ...(Object.keys(roles).length > 0 ? roleClaims : []),
    ...Object.values(attributes),
    ...(tenantClaim ? [tenantClaim.claim] : []),
  ];
}
