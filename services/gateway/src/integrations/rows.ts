import type { Integration } from '@countersign/contracts';
import { streamName } from '@countersign/runtime';
import { sql } from 'drizzle-orm';
import type { integrationRows } from './schema.ts';

export type IntegrationRow = typeof integrationRows.$inferSelect;

export const isLive = sql<boolean>`(revoked_at is null and (expires_at is null or expires_at > now()))`;

export function viewOf(row: IntegrationRow): Integration {
  return {
    id: row.id,
    name: row.name,
    events: row.events,
    stream: streamName,
    consumer: row.account,
    createdAt: row.createdAt.toISOString(),
    expiresAt: row.expiresAt?.toISOString() ?? null,
  };
}
