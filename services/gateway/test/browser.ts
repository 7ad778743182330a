import assert from 'node:assert/strict';
import { randomInt } from 'node:crypto';
import type { HeldLogin } from '@countersign/contracts';
import { Actor, type HttpAnswer, type Replica, type System, type TestTenant } from '@countersign/test-kit';
import { parseSetCookie } from 'cookie';
import { afterAll, beforeAll } from 'vitest';

export const goodPassword = 'correct horse battery';

/** A second gateway that trusts loopback as a proxy, so that each browser can have an address of its own. */
export function useProxiedGateway(system: System): () => string {
  let replica: Replica;
  beforeAll(async () => {
    replica = await system.startService('gateway', {
      COUNTERSIGN_TRUSTED_PROXIES: '127.0.0.1',
      COUNTERSIGN_PUBLIC_URL: system.url.replace('127.0.0.1', 'localhost'),
    });
  });
  afterAll(() => replica.stop());
  return () => replica.url;
}

/** Keeps cookies, and sends the CSRF token of its last login, as the console does. */
export class Browser extends Actor {
  readonly cookies = new Map<string, string>();
  address = `10.${randomInt(256)}.${randomInt(256)}.${randomInt(256)}`;
  csrfToken = '';

  constructor(public url: string) {
    super(() => this.url, '', '', '', 'browser');
  }

  get headers(): Record<string, string> {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    return {
      cookie,
      'x-forwarded-for': this.address,
      'user-agent': 'Lynx/2.9',
      'x-csrf-token': this.csrfToken,
    };
  }

  override async send<Body>(
    method: string,
    path: string,
    body?: unknown,
    headers = {},
  ): Promise<HttpAnswer<Body>> {
    const answer = await super.send<Body>(method, path, body, {
      authorization: '',
      ...this.headers,
      ...headers,
    });
    this.keepCookies(answer.headers);
    this.csrfToken = Object(answer.body).csrfToken ?? this.csrfToken;
    return answer;
  }

  /** One hop, with no redirect followed. */
  async open(url: string): Promise<Response> {
    const response = await fetch(url.replace('//localhost', '//127.0.0.1'), {
      headers: this.headers,
      redirect: 'manual',
    });
    this.keepCookies(response.headers);
    return response;
  }

  /** Takes up an invitation, and so logs in. */
  async join(tenant: TestTenant, { id }: { id: string }, password = goodPassword): Promise<HeldLogin> {
    return this.ok('POST', '/login/password', { secret: await inviteSecret(tenant, id), password });
  }

  private keepCookies(headers: Headers): void {
    for (const { name, value } of headers.getSetCookie().map((header) => parseSetCookie(header))) {
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
  }
}

export async function inviteSecret({ admin }: TestTenant, id: string, terms = {}): Promise<string> {
  const { url } = await admin.ok<{ url: string }>('POST', `/principals/${id}/password-link`, terms);
  const { hash } = new URL(url);
  assert.ok(hash);
  return hash.slice(1);
}
