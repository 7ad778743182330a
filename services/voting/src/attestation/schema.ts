import { bytes, instant, serviceSchema, tenantId } from '@countersign/runtime';
import { integer, primaryKey, text } from 'drizzle-orm/pg-core';

/** The keys with which the server has attested a tenant's unsigned votes. The last generation is in use. */
export const attestationKeys = serviceSchema('voting').table(
  'attestation_keys',
  {
    tenantId: tenantId(),
    generation: integer('generation').notNull(),
    /** SPKI, in base64. */
    publicKey: text('public_key').notNull(),
    /** The private half, under the master key. It is destroyed when the key is retired. */
    sealed: bytes('sealed'),
    createdAt: instant('created_at').notNull(),
  },
  (table) => [primaryKey({ columns: [table.tenantId, table.generation] })],
);
