import { Refusal, refuse } from '@countersign/contracts';
import { Injectable } from '@nestjs/common';
import * as client from 'openid-client';
import type { Claims } from '../domain/claims.ts';
import { isJwt } from './bearer-jwts.ts';
import { Issuers } from './issuers.ts';
import { outageIn } from './provider-fetch.ts';
import type { Provider } from './providers.ts';

type Refused = Refusal<'unauthenticated'>;

/** What ties a provider's answer to the browser that asked for it. */
export interface Challenge {
  state: string;
  nonce: string;
  verifier: string;
}

/** Trades the code that a browser brought back for all that the provider says of its user. */
@Injectable()
export class CodeExchange {
  constructor(private readonly issuers: Issuers) {}

  async claimsFor(
    provider: Provider,
    clientId: string,
    callback: URL,
    challenge: Challenge,
  ): Promise<Claims | Refused> {
    const { issuer } = provider.settings;
    const configuration = await this.issuers.clientOf(provider, clientId);
    const checks = {
      expectedState: challenge.state,
      expectedNonce: challenge.nonce,
      pkceCodeVerifier: challenge.verifier,
    };
    const tokens = await client.authorizationCodeGrant(configuration, callback, checks).catch(asRefusal);
    if (tokens instanceof Refusal) return tokens;
    // The library trusts TLS in place of the signature, and a provider on a private network may have none.
    const identity = await this.issuers.verify(tokens.id_token ?? '', issuer, clientId);
    if (identity instanceof Refusal) return identity;

    // Keycloak puts roles in the access token alone, and Okta leaves much of the profile to the user-info endpoint.
    const { access_token: accessToken } = tokens;
    const access = isJwt(accessToken) ? await this.issuers.verify(accessToken, issuer) : undefined;
    const granted = access instanceof Refusal || access?.sub !== identity.sub ? {} : access;
    const hasUserInfo =
      configuration.serverMetadata().userinfo_endpoint && provider.settings.preset !== 'entra';
    const userInfo = hasUserInfo
      ? await client.fetchUserInfo(configuration, accessToken, identity.sub ?? '').catch(asRefusal)
      : {};
    return userInfo instanceof Refusal ? userInfo : { ...granted, ...userInfo, ...identity };
  }
}

function asRefusal(error: unknown): Refused {
  const outage = outageIn(error);
  if (outage) throw outage;
  return refuse('unauthenticated', `The provider did not log you in: ${reasonOf(error).slice(0, 300)}.`);
}

/** In the provider's own words, where it gave any. */
function reasonOf(error: unknown): string {
  if (error instanceof client.AuthorizationResponseError || error instanceof client.ResponseBodyError) {
    return error.error_description ?? error.error;
  }
  const challenge =
    error instanceof client.WWWAuthenticateChallengeError ? error.cause[0]?.parameters : undefined;
  return (
    challenge?.error_description ?? challenge?.error ?? (error instanceof Error ? error.message : 'no reason')
  );
}
