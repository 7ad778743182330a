import type { Principal } from '@countersign/contracts';
import type { Sealer } from '@countersign/runtime';
import { erased } from '../domain/edit.ts';
import type { principals } from '../schema.ts';

export type PrincipalRow = typeof principals.$inferSelect;

type Details = Pick<Principal, 'name' | 'email' | 'displayName' | 'phone' | 'attributes'>;

export function sealDetails(sealer: Sealer, tenantId: string, dataKey: string, principal: Principal): string {
  const { name, email, displayName, phone, attributes } = principal;
  const details: Details = { name, email, displayName, phone, attributes };
  return sealer.sealFor(tenantId, { dataKey }, JSON.stringify(details));
}

export function toPrincipal(sealer: Sealer, row: PrincipalRow): Principal {
  const { tenantId, id, kind, active, roles, manager, maxExecutions } = row;
  const standing = { kind, active, roles, manager, maxExecutions };
  const opened = row.details && sealer.openFor(tenantId, row, row.details);
  if (!opened) return erased({ id, ...standing });
  const details: Details = JSON.parse(opened);
  return { id, ...details, ...standing };
}
