import type { IncomingHttpHeaders } from 'node:http';
import type { Caller, TokenScope } from '@countersign/contracts';

/** What a client showed, and where it came from. */
export interface Presented {
  headers: IncomingHttpHeaders;
  method: string;
  address: string;
}

export interface Identity {
  tenantId: string;
  caller: Caller;
  /** The system token has no limit. */
  callsPerMinute?: number;
  reach: TokenScope;
  /** Set if the credential was a browser's login. */
  loginId?: string;
}

/** Whom a credential stands for, before the directory has had its say. */
export interface Bearer {
  tenantId: string;
  principalId: string;
  scopes: TokenScope[] | null;
  loginId?: string;
}

/** The tenant that a client asks for, when its credential could stand for several. */
export function tenantAsked({ headers }: Presented): string | undefined {
  return headers['countersign-tenant']?.toString().toLowerCase();
}
