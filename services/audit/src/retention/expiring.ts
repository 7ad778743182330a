import {
  archiveEntryType,
  type ExpiredRecord,
  expiry,
  limits,
  type Page,
  periodDays,
  type RetentionPeriods,
} from '@countersign/contracts';
import { shortTypeOf } from '@countersign/proofs';
import { type Context, Database, removeExpired, Services, type Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { and, lt, ne } from 'drizzle-orm';
import { type FoundLeaf, pageByTime } from '../entries/page-by-time.ts';
import { leaves } from '../schema.ts';
import { Archives } from './archives.ts';
import { accepted, existingRequests } from './existing-requests.ts';

const dayMs = 86_400_000;
const leavesPerArchive = 2000;

/** What has expired of one kind of record. Each page becomes one archive. */
export interface Expiring<Item extends { request: string | null }> {
  list(cursor: string | undefined): Promise<Page<Item>>;
  archive(items: Item[]): Promise<void>;
  remove(tx: Transaction, items: Item[]): Promise<unknown>;
}

export interface Run {
  context: Context;
  periods: RetentionPeriods;
  /** On the database's clock. */
  began: Date;
}

@Injectable()
export class ExpiringRecords {
  constructor(
    private readonly database: Database,
    private readonly services: Services,
    private readonly archives: Archives,
  ) {}

  requests(run: Run): Expiring<ExpiredRecord> {
    const { context } = run;
    const before = { standard: cutOff(run, 'standard'), financial: cutOff(run, 'financial') };
    return {
      list: (cursor) =>
        this.services
          .call(expiry.listExpiredRequests, { before, cursor, limit: limits.itemsPerPage }, context)
          .then(accepted),
      archive: (items) =>
        this.archives.writeRecords(
          context,
          'requests',
          items.map(({ record }) => record),
        ),
      remove: (_, items) => this.services.call(expiry.removeRequests, idsOf(items), context).then(accepted),
    };
  }

  deliveries(run: Run): Expiring<ExpiredRecord> {
    const { context } = run;
    const before = cutOff(run, 'deliveries');
    return {
      list: (cursor) =>
        this.services
          .call(expiry.listExpiredDeliveries, { before, cursor, limit: limits.itemsPerPage }, context)
          .then(accepted),
      archive: (items) =>
        this.archives.writeRecords(
          context,
          'deliveries',
          items.map(({ record }) => record),
        ),
      remove: (_, items) => this.services.call(expiry.removeDeliveries, idsOf(items), context).then(accepted),
    };
  }

  entries(run: Run): Expiring<FoundLeaf> {
    const { context } = run;
    // The entries of archives stay, since they are what tells an archived body from a lost one.
    const expired = and(lt(leaves.at, cutOff(run, 'log')), ne(leaves.type, shortTypeOf(archiveEntryType)));
    return {
      list: async (cursor) => {
        const { items, nextCursor } = accepted(
          await this.database.read(context, (tx) =>
            pageByTime(tx, expired, { limit: leavesPerArchive, cursor }),
          ),
        );
        // For as long as a request is kept, its receipt needs all its entries.
        const requests = new Set(items.flatMap(({ request }) => request ?? []));
        const kept = await existingRequests(this.services, context, [...requests]);
        return { items: items.filter(({ request }) => !request || !kept.has(request)), nextCursor };
      },
      archive: (items) => this.archives.writeLeaves(context, items),
      remove: (tx, items) =>
        removeExpired(
          tx,
          'leaves',
          items.map(({ index }) => index),
        ),
    };
  }
}

function cutOff({ periods, began }: Run, kind: keyof RetentionPeriods): string {
  return new Date(began.getTime() - periodDays(periods[kind]) * dayMs).toISOString();
}

function idsOf(items: ExpiredRecord[]): { ids: string[] } {
  return { ids: items.map(({ id }) => id) };
}
