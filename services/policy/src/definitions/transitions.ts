import { definitionEvents, fact, type Refusal, refuse, type Version } from '@countersign/contracts';
import {
  activationFaults,
  brokenDependants,
  type Catalogue,
  type Definition,
  SourceDocument,
  titleOf,
} from '@countersign/planner';
import { newId, type Transaction } from '@countersign/runtime';
import { and, eq } from 'drizzle-orm';
import { updateOwnTenant } from '../directory/tenant-rows.ts';
import { versions } from '../schema.ts';
import { isActive, isNamed, type Named, refOf } from './version-rows.ts';

export interface Activation {
  version: Version;
  definition: Definition;
  /** The active definitions, read under the tenant's lock. */
  catalogue: Catalogue;
  by: string;
}

/** Puts a version in force in place of the active one, if it passes its tests and breaks nothing. */
export async function activate(
  tx: Transaction,
  { version, definition, catalogue, by }: Activation,
): Promise<Version | Refusal<'validation' | 'conflict'>> {
  if (version.status === 'active') return version;
  const next = catalogue.with(definition);
  const faults = activationFaults(definition, next);
  if (faults.length > 0) return new SourceDocument(version.source).refusal(faults);
  const breakage = refuseBreakage(next, version);
  if (breakage) return breakage;

  await withdraw(tx, version);
  const standing = { status: 'active', activatedBy: by, retiredAt: null } as const;
  await tx.db
    .update(versions)
    .set({ ...standing, activatedAt: tx.now })
    .where(eq(versions.id, version.id));
  tx.emit(fact(definitionEvents[version.kind].activated, version.id, refOf(version)));
  return { ...version, ...standing, activatedAt: tx.now.toISOString() };
}

/** Takes the active version out of force, unless another definition needs it. */
export async function retire(
  tx: Transaction,
  active: Version,
  catalogue: Catalogue,
): Promise<Version | Refusal<'conflict'>> {
  const breakage = refuseBreakage(catalogue.without(active.kind, active.name), active);
  if (breakage) return breakage;
  await withdraw(tx, active);
  return { ...active, status: 'retired', retiredAt: tx.now.toISOString() };
}

/** Retires whichever version is active, and tells every replica's next look that the catalogue changed. */
async function withdraw(tx: Transaction, named: Named): Promise<void> {
  const [retired] = await tx.db
    .update(versions)
    .set({ status: 'retired', retiredAt: tx.now })
    .where(and(isNamed(named), isActive))
    .returning();
  if (retired) tx.emit(fact(definitionEvents[named.kind].retired, retired.id, refOf(retired)));
  await updateOwnTenant(tx, { catalogueStamp: newId() });
}

function refuseBreakage(next: Catalogue, { kind, name }: Named): Refusal<'conflict'> | undefined {
  const errors = brokenDependants(next, kind, name);
  const [first] = errors;
  if (!first) return undefined;
  const detail = `This change to the ${titleOf(kind, name)} would break the active ${first.field} ${first.message}`;
  return refuse('conflict', detail, { errors: errors.slice(0, 100) });
}
