import { timingSafeEqual } from 'node:crypto';
import { type Caller, nobody, type Refusal, refuse, systemCaller } from '@countersign/contracts';
import {
  BadSettings,
  Database,
  Directory,
  FreshCache,
  GroupRead,
  Notices,
  Settings,
  type Transaction,
} from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { and, eq, inArray, isNull } from 'drizzle-orm';
import { tokens } from '../schema.ts';
import { hashOf, tenantOf } from './token.ts';

export interface Identity {
  tenantId: string;
  caller: Caller;
  /** The system token has no limit. */
  callsPerMinute?: number;
}

type Token = typeof tokens.$inferSelect;

@Injectable()
export class Authenticator {
  private readonly systemHash: Buffer;
  private readonly cache: FreshCache<Token | undefined>;

  constructor(
    private readonly directory: Directory,
    database: Database,
    notices: Notices,
    settings: Settings,
  ) {
    if (!settings.systemToken) throw new BadSettings('COUNTERSIGN_SYSTEM_TOKEN is required.');
    this.systemHash = hashOf(settings.systemToken);

    const stored = new GroupRead(database, findTokens);
    this.cache = new FreshCache(notices, {
      topic: 'token',
      load: (key) => {
        const [tenantId = '', hash = ''] = key.split(' ');
        return stored.load({ tenantId }, Buffer.from(hash, 'hex'));
      },
    });
  }

  async identify(authorization: string | undefined): Promise<Identity | Refusal<'unauthenticated'>> {
    const [, presented] = /^Bearer +(\S+)$/i.exec(authorization ?? '') ?? [];
    if (!presented) return refuse('unauthenticated', 'Send a token, as "Authorization: Bearer <token>".');
    const hash = hashOf(presented);
    if (timingSafeEqual(hash, this.systemHash)) return { tenantId: nobody, caller: systemCaller };

    const tenantId = tenantOf(presented);
    const token = tenantId && (await this.cache.get(cacheKey(tenantId, hash)));
    if (!token) return refuse('unauthenticated', 'The token is not known, or has been revoked.');
    if (token.expiresAt && token.expiresAt.getTime() <= Date.now()) {
      return refuse('unauthenticated', `The token expired at ${token.expiresAt.toISOString()}.`);
    }

    const directory = await this.directory.of(token);
    const principal = directory.byId(token.principalId);
    if (!principal?.active) return refuse('unauthenticated', "The token's principal has been deactivated.");
    const { id, kind, roles } = principal;
    const callsPerMinute = directory.tenant.rateLimits[kind === 'human' ? 'human' : 'other'];
    return { tenantId: token.tenantId, caller: { id, kind, roles }, callsPerMinute };
  }

  announceRevoked({ tenantId, hash }: Token): Promise<void> {
    return this.cache.announceChange(cacheKey(tenantId, hash));
  }
}

function cacheKey(tenantId: string, hash: Buffer): string {
  return `${tenantId} ${hash.toString('hex')}`;
}

async function findTokens(tx: Transaction, hashes: Buffer[]): Promise<(Token | undefined)[]> {
  const rows = await tx.db
    .select()
    .from(tokens)
    .where(and(eq(tokens.tenantId, tx.tenantId), inArray(tokens.hash, hashes), isNull(tokens.revokedAt)));
  return hashes.map((hash) => rows.find((row) => row.hash.equals(hash)));
}
