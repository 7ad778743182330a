import { type Answer, apiPrefix, gateway, Refusal, refuse } from '@countersign/contracts';
import { Sealer, Settings } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import * as client from 'openid-client';
import { scopeOf } from '../domain/presets.ts';
import { profileOf } from '../domain/profile.ts';
import { PrivateCookie } from '../http/private-cookie.ts';
import { type Visit, Visits, type VisitTo } from '../http/visits.ts';
import { BrowserLogins } from '../logins/browser-logins.ts';
import { oidcLinks } from '../schema.ts';
import { TenantFinder } from '../tenants/tenant-finder.ts';
import { ClaimsFollower } from './claims-follower.ts';
import { type Challenge, CodeExchange } from './code-exchange.ts';
import { Issuers } from './issuers.ts';
import { Providers } from './providers.ts';
import { Subjects } from './subjects.ts';

type Begin = typeof gateway.beginOidcLogin;

/** A login under way. The browser keeps it, sealed, so any replica can finish it and strangers store nothing. */
interface Flow extends Challenge {
  tenantId: string;
  version: string;
  returnTo: string;
  endsAt: number;
}

const flowMs = 10 * 60_000;
const callbackPath = '/login/oidc/:tenant/callback';
const lapsed = refuse(
  'unauthenticated',
  'This login was begun in another browser, or too long ago. Begin again.',
);

/** Each tenant has its own, so that one tenant's provider cannot be handed the code that another's issued. */
export function redirectUriOf({ publicUrl }: Settings, tenantId: string): string {
  return publicUrl + apiPrefix + callbackPath.replace(':tenant', tenantId);
}

/** The authorization code flow, with PKCE. */
@Controller()
export class OidcLogin {
  private readonly cookie: PrivateCookie;

  constructor(
    private readonly tenants: TenantFinder,
    private readonly providers: Providers,
    private readonly issuers: Issuers,
    private readonly exchange: CodeExchange,
    private readonly subjects: Subjects,
    private readonly follower: ClaimsFollower,
    private readonly logins: BrowserLogins,
    private readonly sealer: Sealer,
    private readonly settings: Settings,
    visits: Visits,
  ) {
    this.cookie = new PrivateCookie('countersign-oidc', flowMs, settings);
    visits.answer(gateway.beginOidcLogin, (visit) => this.begin(visit));
    visits.land(callbackPath, (visit, url) => this.finish(visit, url));
  }

  private async begin(visit: VisitTo<Begin>): Promise<Answer<Begin>> {
    const directory = await this.tenants.find(visit.input.tenant);
    if (directory instanceof Refusal) return directory;
    const provider = await this.providers.of(directory.tenant.id);
    if (!provider?.settings.clientId)
      return refuse('not-found', 'The tenant has no provider to log in through.');

    const { tenantId, version, settings } = provider;
    const [state, nonce, verifier] = [
      client.randomState(),
      client.randomNonce(),
      client.randomPKCECodeVerifier(),
    ];
    const flow: Flow = {
      tenantId,
      version,
      state,
      nonce,
      verifier,
      returnTo: visit.input.returnTo,
      endsAt: Date.now() + flowMs,
    };
    const url = client.buildAuthorizationUrl(
      await this.issuers.clientOf(provider, provider.settings.clientId),
      {
        redirect_uri: redirectUriOf(this.settings, tenantId),
        scope: scopeOf(settings),
        state,
        nonce,
        code_challenge: await client.calculatePKCECodeChallenge(verifier),
        code_challenge_method: 'S256',
      },
    );
    const sealed = this.sealer.seal(Buffer.from(JSON.stringify(flow)), 'oidc login');
    visit.setCookie(this.cookie.header(sealed.toString('base64url')));
    return { url: url.href };
  }

  private async finish(visit: Visit, url: string): Promise<string | Refusal> {
    const flow = this.flowOf(visit);
    const callback = new URL(this.settings.publicUrl + url);
    if (!flow || callback.searchParams.get('state') !== flow.state) return lapsed;
    const { tenantId, version } = flow;
    const provider = await this.providers.of(tenantId);
    const isOurs = callback.href.startsWith(`${new URL(redirectUriOf(this.settings, tenantId)).href}?`);
    if (!isOurs || provider?.version !== version || !provider.settings.clientId) return lapsed;
    visit.setCookie(this.cookie.header(''));

    const claims = await this.exchange.claimsFor(provider, provider.settings.clientId, callback, flow);
    const profile = claims instanceof Refusal ? claims : profileOf(claims, provider.settings);
    if (profile instanceof Refusal) return profile;
    const link = await this.subjects.linkOf(provider, profile);
    if (link instanceof Refusal) return link;
    // `iat` is in whole seconds, and nothing is newer than what the provider has just said.
    const unapplied = await this.follower.follow(link, { ...profile, issuedAtMs: Date.now() });
    if (unapplied) return unapplied;

    const login = await this.logins.start(
      visit,
      { tenantId, principalId: link.principalId, method: 'oidc' },
      async (tx) => {
        const current = await this.providers.lock(tx, 'share');
        const [kept] = await tx.db
          .select()
          .from(oidcLinks)
          .where(eq(oidcLinks.subjectHash, link.subjectHash));
        return current?.version === version && kept?.principalId === link.principalId ? undefined : lapsed;
      },
    );
    return login instanceof Refusal ? login : flow.returnTo;
  }

  private flowOf({ presented }: Visit): Flow | undefined {
    try {
      const sealed = Buffer.from(this.cookie.read(presented), 'base64url');
      const flow: Flow = JSON.parse(this.sealer.open(sealed, 'oidc login').toString());
      return flow.endsAt > Date.now() ? flow : undefined;
    } catch {
      return undefined;
    }
  }
}
