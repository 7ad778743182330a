import {
  type DefinitionKind,
  foldCase,
  type JsonObject,
  type Refusal,
  refuse,
  type Version,
  type VersionRef,
  type VersionSummary,
} from '@countersign/contracts';
import { type Definition, restoreDefinition, titleOf } from '@countersign/planner';
import type { Transaction } from '@countersign/runtime';
import { and, asc, desc, eq, type SQL } from 'drizzle-orm';
import { documents, versions } from '../schema.ts';

/** Which policy, rule set, chain or risk rule. */
export interface Named {
  kind: DefinitionKind;
  name: string;
}

export const isActive: SQL = eq(versions.status, 'active');
export const newestFirst: SQL[] = [desc(versions.version)];
export const activeFirst: SQL[] = [desc(isActive), ...newestFirst];

export function isNamed({ kind, name }: Named): SQL | undefined {
  return and(eq(versions.kind, kind), eq(versions.foldedName, foldCase(name)));
}

export function refOf({ name, version, checksum }: VersionRef): VersionRef {
  return { name, version, checksum };
}

export function toSummary(row: typeof versions.$inferSelect): VersionSummary {
  return {
    id: row.id,
    kind: row.kind,
    ...refOf(row),
    status: row.status,
    createdAt: row.createdAt.toISOString(),
    createdBy: row.createdBy,
    activatedAt: row.activatedAt?.toISOString() ?? null,
    activatedBy: row.activatedBy,
    retiredAt: row.retiredAt?.toISOString() ?? null,
  };
}

export function toDefinition(version: Version): Definition {
  return restoreDefinition(version.kind, refOf(version), version.document);
}

/** Some versions, with their documents. */
export async function selectVersions(
  tx: Transaction,
  where: SQL | undefined,
  order: SQL[] = [],
  limit: number = Number.MAX_SAFE_INTEGER,
): Promise<Version[]> {
  const rows = await tx.db
    .select()
    .from(versions)
    .innerJoin(documents, eq(documents.versionId, versions.id))
    .where(where)
    .orderBy(...order)
    .limit(limit);
  return rows.map((row) => {
    const document: JsonObject = JSON.parse(row.documents.canonical.toString());
    return { ...toSummary(row.versions), document, source: row.documents.source };
  });
}

/** As other services take them: with no history, and in an order that does not depend on it. */
export async function selectDocuments(
  tx: Transaction,
  where: SQL | undefined,
): Promise<(VersionRef & Pick<Version, 'kind' | 'document'>)[]> {
  const found = await selectVersions(tx, where, [
    asc(versions.kind),
    asc(versions.foldedName),
    asc(versions.version),
  ]);
  return found.map((version) => ({ kind: version.kind, ...refOf(version), document: version.document }));
}

/** The version of that number, or without one the first in some order. */
export async function findVersion(
  tx: Transaction,
  sought: Named & { version?: number | undefined },
  order: SQL[] = newestFirst,
): Promise<Version | undefined> {
  const numbered = sought.version === undefined ? undefined : eq(versions.version, sought.version);
  const [found] = await selectVersions(tx, and(isNamed(sought), numbered), order, 1);
  return found;
}

export function noSuchVersion({
  kind,
  name,
  version,
}: Named & { version?: number | undefined }): Refusal<'not-found'> {
  return refuse(
    'not-found',
    `There is no ${version ? `version ${version} of the ` : ''}${titleOf(kind, name)}.`,
  );
}
