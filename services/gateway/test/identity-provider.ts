import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import Provider from 'oidc-provider';
import type { Claims } from '../src/domain/claims.ts';

export const audience = 'https://countersign.test/api';
export const clientSecret = 'a secret of the client';

const newKey = (): object => ({
  ...generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' }),
  kid: randomUUID(),
});

/** A real OpenID provider on loopback. Whoever `user` names logs in and consents without being asked. */
export class IdentityProvider {
  user: Claims & { sub: string } = { sub: 'nobody' };
  isDown = false;
  readonly paths: string[] = [];
  private keys = [newKey()];
  private readonly redirectUris = ['http://localhost/unused'];
  private readonly tokenClaims = new WeakMap<object, Claims>();
  private provider: Provider;

  private constructor(
    private readonly server: Server,
    readonly issuer: string,
  ) {
    this.provider = this.build();
    server.on('request', (request, response) => void this.serve(request, response));
  }

  static async start(): Promise<IdentityProvider> {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    return new IdentityProvider(server, `http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  }

  register(redirectUri: string): void {
    this.redirectUris.push(redirectUri);
    this.provider = this.build();
  }

  /** Signs with a new key, and withdraws the old one. */
  rotateKey(): void {
    this.keys = [newKey()];
    this.provider = this.build();
  }

  /** A JWT access token, with these claims over its own. */
  async token(claims: Claims & { sub: string }): Promise<string> {
    const { provider } = this;
    const resourceServer = new provider.ResourceServer(audience, {
      audience,
      scope: 'api',
      accessTokenFormat: 'jwt',
    });
    const client = await provider.Client.find('countersign');
    const token = new provider.AccessToken({ accountId: claims.sub, client, resourceServer, scope: 'api' });
    this.tokenClaims.set(token, claims);
    return token.save();
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  private build(): Provider {
    return new Provider(this.issuer, {
      jwks: { keys: this.keys },
      clients: [
        { client_id: 'countersign', client_secret: clientSecret, redirect_uris: [...this.redirectUris] },
      ],
      cookies: { keys: ['cookie key'] },
      pkce: { required: () => true },
      claims: { profile: ['preferred_username', 'name', 'groups'], email: ['email', 'email_verified'] },
      features: { devInteractions: { enabled: false } },
      ttl: { AccessToken: 600, IdToken: 600, Interaction: 600, Session: 600, Grant: 600 },
      findAccount: (_: unknown, accountId: string) => ({ accountId, claims: () => this.user }),
      formats: {
        customizers: {
          jwt: (_: unknown, token: object, jwt: { payload: Claims }) => {
            Object.assign(jwt.payload, this.tokenClaims.get(token));
          },
        },
      },
    });
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    this.paths.push(request.url ?? '');
    if (this.isDown) return void response.writeHead(502).end();
    if (!request.url?.startsWith('/interaction/')) return this.provider.callback()(request, response);

    const accountId = this.user.sub;
    const grant = new this.provider.Grant({ accountId, clientId: 'countersign' });
    grant.addOIDCScope('openid profile email');
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    await this.provider.interactionFinished(request, response, result);
  }
}
