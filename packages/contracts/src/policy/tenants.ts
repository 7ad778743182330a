import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Nothing } from '../core/values.ts';
import { RateLimits, Tenant } from '../model/directory.ts';

export const tenantOperations = defineOperations('policy', {
  getTenant: {
    summary: "Read the caller's tenant and its settings.",
    access: 'principal',
    http: { method: 'GET', path: '/tenant' },
    input: Nothing,
    output: Tenant,
  },
  updateTenant: {
    summary: "Change the tenant's settings. What is left out stays as it is.",
    access: 'admin',
    http: { method: 'PATCH', path: '/tenant' },
    input: z.strictObject({ rateLimits: RateLimits.partial().optional() }),
    output: Tenant,
  },
});

export const tenantEvents = defineEvents('tenant', {
  created: { summary: 'A tenant was made.', data: z.object({ rateLimits: RateLimits }) },
  updated: { summary: "A tenant's settings changed.", data: z.object({ rateLimits: RateLimits }) },
  suspended: { summary: 'The system admin suspended a tenant.', data: z.object({}) },
  resumed: { summary: 'The system admin resumed a tenant.', data: z.object({}) },
});
