import type { Settings } from '@countersign/runtime';
import { parseCookie, stringifySetCookie } from 'cookie';
import type { Presented } from '../credentials/identity.ts';

/** An HttpOnly cookie. Over HTTPS its name's prefix stops any other host, a subdomain included, from setting it. */
export class PrivateCookie {
  private readonly name: string;
  private readonly secure: boolean;

  constructor(
    name: string,
    private readonly lifetimeMs: number,
    { publicUrl }: Settings,
  ) {
    this.secure = publicUrl.startsWith('https:');
    this.name = this.secure ? `__Host-${name}` : name;
  }

  read({ headers }: Presented): string {
    return parseCookie(headers.cookie ?? '')[this.name] ?? '';
  }

  /** A `Set-Cookie` header. An empty value removes the cookie. */
  header(value: string): string {
    const { name, secure } = this;
    const maxAge = value ? this.lifetimeMs / 1000 : 0;
    return stringifySetCookie({ name, value, maxAge, secure, httpOnly: true, sameSite: 'lax', path: '/' });
  }
}
