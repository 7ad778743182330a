import { z } from 'zod';
import { defineOperations } from '../core/operation.ts';
import { Id, JsonObject, Name } from '../core/values.ts';
import { Proposal, VersionRef } from '../model/content.ts';
import { DirectoryEntry, Tenant } from '../model/directory.ts';
import { Plan } from '../model/plan.ts';
import { DefinitionKind } from './definitions.ts';

/** What the other services ask of policy. */
export const policyInternals = defineOperations('policy', {
  foundTenant: {
    summary: 'Make a tenant, with a service principal that has `admin`.',
    access: 'service',
    input: z.strictObject({ name: Name }),
    output: z.object({ tenant: Tenant, adminId: Id }),
  },
  syncDirectory: {
    summary: "The tenant's settings, and each principal who changed after a version of the directory.",
    access: 'service',
    input: z.strictObject({ since: z.int().min(0) }),
    output: z.object({ version: z.int(), tenant: Tenant, changed: z.array(DirectoryEntry) }),
    refusals: ['not-found'],
  },
  planRequest: {
    summary: 'Turn a proposal into a frozen plan, under the active policies.',
    access: 'service',
    input: z.strictObject({ requester: Id, proposal: Proposal, backlog: z.int().min(0) }),
    output: z.object({ chain: z.array(Id), plan: Plan }),
    refusals: ['no-matching-policy', 'policy-error', 'unsatisfiable'],
  },
  fetchDefinitions: {
    summary: 'The documents of some versions, such as those that a plan names. By default, the active ones.',
    access: 'service',
    input: z.strictObject({ versions: z.array(VersionRef.extend({ kind: DefinitionKind })).optional() }),
    output: z.object({ items: z.array(VersionRef.extend({ kind: DefinitionKind, document: JsonObject })) }),
    refusals: ['not-found'],
  },
});
