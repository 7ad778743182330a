import { defineService } from '@countersign/runtime';
import { integrationFunctions, integrationSweeps } from './integrations/schema.ts';
import { GatewayModule } from './module.ts';

export const service = defineService({
  name: 'gateway',
  module: GatewayModule,
  migrations: new URL('../migrations/', import.meta.url),
  sweeps: { credentials: 'forget_at', ...integrationSweeps },
  acrossTenants: {
    ...integrationFunctions,
    // A JWT names its issuer, and no tenant of ours.
    'tenants_trusting(text)': {
      returns: 'table ("tenantId" uuid, audience text, "tenantClaim" jsonb)',
      body: `select tenant_id, settings ->> 'audience', settings -> 'tenantClaim'
             from gateway.oidc_providers where issuer = $1 and settings ? 'audience'`,
      tables: ['oidc_providers'],
    },
  },
  sealed: { oidc_providers: ['client_secret', 'subject_key'] },
});
