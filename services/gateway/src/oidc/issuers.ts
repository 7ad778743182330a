import { type Refusal, refuse } from '@countersign/contracts';
import { Egress, Unavailable } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import {
  createRemoteJWKSet,
  customFetch,
  errors,
  type JWTPayload,
  jwtVerify,
  type JWTVerifyGetKey,
} from 'jose';
import { LRUCache } from 'lru-cache';
import * as client from 'openid-client';
import { outageIn, type ProviderFetch, providerFetch } from './provider-fetch.ts';
import type { Provider } from './providers.ts';

interface Issuer {
  metadata: client.ServerMetadata;
  keys: JWTVerifyGetKey;
}

/** Never `none`, and never a shared secret, with which a public key would pass for the signing key. */
const algorithms = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];
const clockToleranceSeconds = 30;
/** An unknown key id fetches the keys again, at most this often. */
const refetchKeysMs = 1000;
const trustedMs = 5 * 60_000;

/** What each issuer publishes: its endpoints and its signing keys. */
@Injectable()
export class Issuers {
  private readonly fetch: ProviderFetch;
  private readonly known = new LRUCache<string, Issuer>({
    max: 1000,
    ttl: trustedMs,
    ignoreFetchAbort: true,
    fetchMethod: (issuer) => this.discover(issuer),
  });

  constructor(egress: Egress) {
    this.fetch = providerFetch(egress);
  }

  /** Reads the issuer afresh, and says what is wrong with it, if anything. */
  async check(issuer: string): Promise<string | undefined> {
    try {
      this.known.set(issuer, await this.discover(issuer));
      return undefined;
    } catch (error) {
      if (error instanceof Unavailable) return error.message;
      throw error;
    }
  }

  /** Checks the signature, algorithm, issuer, audience and times. */
  async verify(
    token: string,
    issuer: string,
    audience?: string,
  ): Promise<JWTPayload | Refusal<'unauthenticated'>> {
    const { keys } = await this.known.forceFetch(issuer);
    const checks = { issuer, audience, algorithms, requiredClaims: ['exp', 'iat'] };
    try {
      const { payload } = await jwtVerify(token, keys, { ...checks, clockTolerance: clockToleranceSeconds });
      const isEarly = Number(payload.iat) > Date.now() / 1000 + clockToleranceSeconds;
      return isEarly ? refuse('unauthenticated', 'The token was issued in the future.') : payload;
    } catch (error) {
      const outage = outageIn(error);
      if (outage) throw outage;
      if (error instanceof errors.JWTExpired) return refuse('unauthenticated', 'The token has expired.');
      const cause = error instanceof errors.JOSEError ? error.message : 'its key is not usable';
      return refuse('unauthenticated', `The token does not verify: ${cause}.`);
    }
  }

  async clientOf({ settings, clientSecret }: Provider, clientId: string): Promise<client.Configuration> {
    const { metadata } = await this.known.forceFetch(settings.issuer);
    const takesBasic =
      metadata.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    const withSecret = takesBasic ? client.ClientSecretBasic : client.ClientSecretPost;
    const configuration = new client.Configuration(
      metadata,
      clientId,
      {},
      clientSecret ? withSecret(clientSecret) : client.None(),
    );
    configuration[client.customFetch] = this.fetch;
    // The egress guard has the last word on plain HTTP.
    client.allowInsecureRequests(configuration);
    return configuration;
  }

  private async discover(issuer: string): Promise<Issuer> {
    const options = { [client.customFetch]: this.fetch, execute: [client.allowInsecureRequests] };
    const address = new URL(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`);
    const discovered = await client
      .discovery(address, 'countersign', {}, client.None(), options)
      .catch((cause: unknown) => {
        throw (
          outageIn(cause) ?? new Unavailable(`There is no discovery document at ${address.href}`, { cause })
        );
      });
    const metadata = discovered.serverMetadata();
    if (metadata.issuer !== issuer) {
      throw new Unavailable(
        `The identity provider calls itself ${JSON.stringify(metadata.issuer.slice(0, 200))}`,
      );
    }
    const keysUrl = URL.parse(metadata.jwks_uri ?? '');
    if (!keysUrl) throw new Unavailable('The identity provider publishes no keys');
    return {
      metadata,
      keys: createRemoteJWKSet(keysUrl, { [customFetch]: this.fetch, cooldownDuration: refetchKeysMs }),
    };
  }
}
