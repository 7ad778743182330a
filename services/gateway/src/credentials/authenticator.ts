import { timingSafeEqual } from 'node:crypto';
import { nobody, Refusal, refuse, systemCaller } from '@countersign/contracts';
import { BadSettings, Settings } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { BrowserPolicy } from '../http/browser-policy.ts';
import { LoginCookie, whyForged } from '../logins/login-cookie.ts';
import { BearerJwts, isJwt } from '../oidc/bearer-jwts.ts';
import { Callers } from './callers.ts';
import { type Credential, CredentialStore } from './credential-store.ts';
import { type Bearer, type Identity, type Presented, tenantAsked } from './identity.ts';
import { LastUse } from './last-use.ts';
import { hashOf, tenantOf } from './secret.ts';

type Refused = Refusal<'unauthenticated' | 'forbidden'>;

const system: Identity = { tenantId: nobody, caller: systemCaller, reach: 'admin' };
/** The caches are trusted for 900 ms, so this keeps a lost notice within the second too. */
const watchEveryMs = 100;

/** Learns who is calling, from an API token, a JWT, a login's cookie or the system token. */
@Injectable()
export class Authenticator {
  private readonly systemHash: Buffer;

  constructor(
    private readonly store: CredentialStore,
    private readonly jwts: BearerJwts,
    private readonly cookie: LoginCookie,
    private readonly browsers: BrowserPolicy,
    private readonly callers: Callers,
    private readonly lastUse: LastUse,
    settings: Settings,
  ) {
    if (!settings.systemToken) throw new BadSettings('COUNTERSIGN_SYSTEM_TOKEN is required.');
    this.systemHash = hashOf(settings.systemToken);
  }

  async identify(presented: Presented): Promise<Identity | Refused> {
    const { authorization } = presented.headers;
    const [, token] = /^Bearer +(\S+)$/i.exec(authorization ?? '') ?? [];
    const hash = token && hashOf(token);
    if (hash && timingSafeEqual(hash, this.systemHash)) return system;

    const asked = tenantAsked(presented);
    const bearer = await (token && hash ? this.ofToken(token, hash, asked) : this.ofCookie(presented, asked));
    if (bearer instanceof Refusal) return bearer;
    if (asked !== undefined && asked !== bearer.tenantId) {
      return refuse('unauthenticated', 'The token is not for the tenant that Countersign-Tenant names.');
    }
    return this.callers.of(bearer, presented);
  }

  /**
   * For a connection that stays open. Calls back with the identity now and whenever its roles change, and
   * for the last time with a refusal, which an outage is too. Returns the way to stop.
   */
  watch(presented: Presented, onChange: (identity: Identity | Refusal) => void): () => void {
    let timer: NodeJS.Timeout | undefined;
    let stopped = false;
    const check = async (rolesBefore?: string): Promise<void> => {
      const identity = await this.identify(presented).catch(() =>
        refuse('unavailable', 'The credential cannot be checked now.'),
      );
      if (stopped) return;
      if (identity instanceof Refusal) return onChange(identity);
      const roles = JSON.stringify(identity.caller.roles);
      timer = setTimeout(() => void check(roles), watchEveryMs).unref();
      if (roles !== rolesBefore) onChange(identity);
    };
    void check();
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }

  private async ofToken(token: string, hash: Buffer, asked: string | undefined): Promise<Bearer | Refused> {
    const tenantId = tenantOf('token', token);
    if (!tenantId && isJwt(token)) return this.jwts.bearerOf(token, hash, asked);
    const stored = tenantId && (await this.store.find(tenantId, hash));
    if (!stored) return refuse('unauthenticated', 'The token is not known, or has been revoked.');
    return this.use(stored);
  }

  private async ofCookie(presented: Presented, asked: string | undefined): Promise<Bearer | Refused> {
    const login = this.cookie.read(presented).find(({ tenantId }) => !asked || tenantId === asked);
    if (!login) {
      return refuse('unauthenticated', 'Log in, or send a token as "Authorization: Bearer <token>".');
    }
    const stored = await this.store.find(login.tenantId, hashOf(login.secret));
    if (!stored) return refuse('unauthenticated', 'The login has ended. Log in again.');
    return this.browsers.whyForeign(presented) ?? whyForged(presented, login) ?? this.use(stored);
  }

  private use(credential: Credential): Bearer | Refused {
    const { tenantId, id, principalId, kind, scopes, expiresAt } = credential;
    const isToken = kind === 'token';
    if (expiresAt && expiresAt.getTime() <= Date.now()) {
      return refuse(
        'unauthenticated',
        `The ${isToken ? 'token' : 'login'} expired at ${expiresAt.toISOString()}.`,
      );
    }
    this.lastUse.note(credential);
    return { tenantId, principalId, scopes, loginId: isToken ? undefined : id };
  }
}
