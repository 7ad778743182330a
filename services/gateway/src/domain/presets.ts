import type { ClaimNames, OidcPreset, OidcSettings } from '@countersign/contracts';

const standard: ClaimNames = {
  subject: ['sub'],
  name: ['preferred_username', 'email'],
  displayName: ['name'],
  email: ['email'],
  emailVerified: ['email_verified'],
  tokenId: ['jti'],
  roles: ['groups', 'roles'],
};

const presets: Record<OidcPreset, (settings: OidcSettings) => Partial<ClaimNames>> = {
  generic: () => ({}),
  keycloak: ({ clientId, audience }) => {
    const clients = [...new Set([clientId, audience])].filter((client) => client !== undefined);
    const clientRoles = clients.map((client) => `resource_access.${client}.roles`);
    return { roles: ['realm_access.roles', 'groups', ...clientRoles] };
  },
  // `sub` differs for each application, and `email` is anyone's to set unless `xms_edov` vouches for it.
  entra: () => ({ subject: ['oid'], emailVerified: ['xms_edov'], tokenId: ['uti'] }),
  // An access token has the user's login in `sub`, and in `uid` what an ID token has in `sub`.
  okta: () => ({ subject: ['uid', 'sub'], roles: ['groups'] }),
};

export function claimNamesOf(settings: OidcSettings): ClaimNames {
  return { ...standard, ...presets[settings.preset](settings), ...settings.claims };
}

export function scopeOf({ scopes = ['profile', 'email'] }: OidcSettings): string {
  return [...new Set(['openid', ...scopes])].join(' ');
}

/** Whether a subject under the one settings is the same person as under the other. */
export function sameSubjects(one: OidcSettings, other: OidcSettings): boolean {
  const namespace = (settings: OidcSettings): string =>
    JSON.stringify([settings.issuer, claimNamesOf(settings).subject]);
  return namespace(one) === namespace(other);
}

/** Whether whoever logged in under the one settings could also have under the other. */
export function sameEntrance(one: OidcSettings, other: OidcSettings): boolean {
  const entrance = ({ clientId, tenantClaim }: OidcSettings): string =>
    JSON.stringify([clientId, tenantClaim?.claim, tenantClaim?.value]);
  return entrance(one) === entrance(other);
}
