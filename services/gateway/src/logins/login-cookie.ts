import { createHmac, timingSafeEqual } from 'node:crypto';
import { type Refusal, refuse } from '@countersign/contracts';
import { Settings } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Presented } from '../credentials/identity.ts';
import { hashOf, tenantOf } from '../credentials/secret.ts';
import { isSafe } from '../domain/scopes.ts';
import { PrivateCookie } from '../http/private-cookie.ts';

export const loginMs = 12 * 3_600_000;
const mostLogins = 20;

export interface CookieLogin {
  tenantId: string;
  secret: string;
}

/** Holds one login for each tenant that this browser has proved itself to, the current one first. */
@Injectable()
export class LoginCookie {
  private readonly cookie: PrivateCookie;

  constructor(settings: Settings) {
    this.cookie = new PrivateCookie('countersign', loginMs, settings);
  }

  read(presented: Presented): CookieLogin[] {
    return this.cookie
      .read(presented)
      .split('.', mostLogins)
      .flatMap((secret) => {
        const tenantId = tenantOf('login', secret);
        return tenantId ? [{ tenantId, secret }] : [];
      });
  }

  header(logins: CookieLogin[]): string {
    return this.cookie.header(
      logins
        .slice(0, mostLogins)
        .map(({ secret }) => secret)
        .join('.'),
    );
  }
}

/** It differs for each login, so a tab that still shows one tenant cannot write to another. */
export function csrfTokenOf({ secret }: CookieLogin): string {
  return createHmac('sha256', secret).update('csrf').digest('base64url');
}

export function whyForged(
  { method, headers }: Presented,
  login: CookieLogin,
): Refusal<'forbidden'> | undefined {
  if (isSafe(method)) return undefined;
  if (timingSafeEqual(hashOf(String(headers['x-csrf-token'])), hashOf(csrfTokenOf(login)))) return undefined;
  return refuse('forbidden', "Send this login's csrfToken as X-CSRF-Token. GET /login gives it.");
}
