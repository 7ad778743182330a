import { deadLetterOperations } from './dead-letters.ts';
import { loginOperations } from './logins.ts';
import { oidcOperations } from './oidc.ts';
import { passwordOperations } from './passwords.ts';
import { tenantAdministration } from './tenants.ts';
import { tokenOperations } from './tokens.ts';

export { HeldLogin, Login, loginEvents, LoginMethod } from './logins.ts';
export { ClaimNames, oidcEvents, OidcPreset, OidcSettings } from './oidc.ts';
export { passwordEvents } from './passwords.ts';
export { ApiToken, credentialEvents, TokenScope } from './tokens.ts';

export const gateway = {
  ...tenantAdministration,
  ...tokenOperations,
  ...loginOperations,
  ...passwordOperations,
  ...oidcOperations,
  ...deadLetterOperations,
};
