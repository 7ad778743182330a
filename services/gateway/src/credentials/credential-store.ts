import {
  credentialEvents,
  fact,
  Id,
  loginEvents,
  nobody,
  type Page,
  Refusal,
  refuse,
} from '@countersign/contracts';
import {
  type Context,
  Database,
  Directory,
  Notices,
  readCursor,
  Sealer,
  Sweeps,
  toPage,
  type Transaction,
} from '@countersign/runtime';
import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { and, eq, gt, inArray, isNull, lte, ne, or, type SQL } from 'drizzle-orm';
import { credentials } from '../schema.ts';
import { HashLookup } from './hash-lookup.ts';

export type Credential = typeof credentials.$inferSelect;

export const isToken: SQL = eq(credentials.kind, 'token');
export const isLogin: SQL = ne(credentials.kind, 'token');
export const isOidcLogin: SQL = eq(credentials.kind, 'oidc');
export const heldBy = (principalId: string): SQL => eq(credentials.principalId, principalId);

/** Finds, lists and revokes API tokens and browser logins. */
@Injectable()
export class CredentialStore implements OnApplicationBootstrap {
  private readonly lookup: HashLookup<Credential>;

  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly sealer: Sealer,
    private readonly sweeps: Sweeps,
    notices: Notices,
  ) {
    const select = (tx: Transaction, hashes: Buffer[]): Promise<Credential[]> =>
      tx.db.select().from(credentials).where(inArray(credentials.hash, hashes));
    this.lookup = new HashLookup(database, notices, 'credential', select, ({ hash }) => hash);
  }

  onApplicationBootstrap(): void {
    this.sweeps.start({ table: 'credentials', everyMs: 60_000 }, (context) =>
      this.database.transaction(context, (tx) =>
        tx.db.delete(credentials).where(lte(credentials.forgetAt, tx.now)),
      ),
    );
  }

  find(tenantId: string, hash: Buffer): Promise<Credential | undefined> {
    return this.lookup.find(tenantId, hash);
  }

  /** One page of a principal's tokens or logins, with their labels opened. */
  async page(
    context: Context,
    principalId: string,
    ofKind: SQL,
    { limit, cursor }: { limit: number; cursor?: string },
  ): Promise<Page<Credential> | Refusal<'validation' | 'not-found'>> {
    const after = readCursor(cursor, Id) ?? nobody;
    if (after instanceof Refusal) return after;
    const principal = (await this.directory.of(context)).byId(principalId);
    if (!principal) return refuse('not-found', 'There is no such principal.');

    const rows = await this.database.read(context, (tx) => {
      const isKept = or(isNull(credentials.forgetAt), gt(credentials.forgetAt, tx.now));
      return tx.db
        .select()
        .from(credentials)
        .where(and(heldBy(principalId), ofKind, isKept, gt(credentials.id, after)))
        .orderBy(credentials.id)
        .limit(limit + 1);
    });
    const opened = rows.map((row) => ({
      ...row,
      label: row.label && this.sealer.openFor(row.tenantId, principal, row.label),
    }));
    return toPage(opened, limit, ({ id }) => id);
  }

  /** Resolves to how many it revoked, once every replica has been told. */
  revoke(context: Context, ...conditions: [SQL, ...SQL[]]): Promise<number> {
    return this.revoking(context, (_, revoke) => revoke(...conditions));
  }

  /** A transaction that may revoke credentials along with its other changes. */
  async revoking<Result>(
    context: Context,
    work: (tx: Transaction, revoke: Revoke) => Promise<Result>,
  ): Promise<Result> {
    const revoked: Credential[] = [];
    const result = await this.database.transaction(context, (tx) =>
      work(tx, async (...conditions) => {
        const rows = await tx.db
          .delete(credentials)
          .where(and(...conditions))
          .returning();
        for (const row of rows) {
          const event = row.kind === 'token' ? credentialEvents.revoked : loginEvents.ended;
          tx.emit(fact(event, row.id, { principalId: row.principalId }));
          revoked.push(row);
        }
        return rows.length;
      }),
    );
    await Promise.all(revoked.map(({ tenantId, hash }) => this.lookup.announceChange(tenantId, hash)));
    return result;
  }
}

/** Revokes the credentials that meet every condition, and resolves to their number. */
export type Revoke = (...conditions: [SQL, ...SQL[]]) => Promise<number>;
