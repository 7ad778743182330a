import { instant, type ServiceDefinition, serviceSchema, tenantId } from '@countersign/runtime';
import { sql } from 'drizzle-orm';
import { index, primaryKey, text, uuid } from 'drizzle-orm/pg-core';

/** NATS credentials. A revoked one stays, so that a NATS restored from a backup is told again. */
export const integrationRows = serviceSchema('gateway').table(
  'integrations',
  {
    tenantId: tenantId(),
    id: uuid('id').notNull(),
    name: text('name').notNull(),
    events: text('events').notNull(),
    /** The public key of its NATS account, which also names its consumer. */
    account: text('account').notNull(),
    /** The account as last signed. It holds no secret, and NATS does nothing when sent the same one again. */
    accountJwt: text('account_jwt'),
    /** Where a consumer that NATS lost starts again. Null is the stream's beginning. */
    resumeFrom: instant('resume_from'),
    createdAt: instant('created_at').notNull(),
    expiresAt: instant('expires_at'),
    revokedAt: instant('revoked_at'),
    /** When NATS is next made to agree with this row. Null once it has ended there. */
    checkAt: instant('check_at'),
  },
  (table) => [
    primaryKey({ columns: [table.tenantId, table.id] }),
    index('integrations_due')
      .on(table.checkAt)
      .where(sql`check_at is not null`),
  ],
);

export const integrationSweeps = { integrations: 'check_at' };

export const integrationFunctions: ServiceDefinition['acrossTenants'] = {
  // A NATS that was out of reach may have come back with anything missing.
  'check_integrations()': {
    returns: 'table (due bigint)',
    body: `with due as (update gateway.integrations set check_at = now() returning 1) select count(*) from due`,
    tables: ['integrations'],
  },
};
