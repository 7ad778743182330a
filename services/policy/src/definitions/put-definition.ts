import {
  type Answer,
  definitionEvents,
  type DefinitionKind,
  fact,
  foldCase,
  type policy,
  Refusal,
  type Version,
} from '@countersign/contracts';
import { type Catalogue, type Definition, readDefinition, SourceDocument } from '@countersign/planner';
import { canonicalJson } from '@countersign/proofs';
import { type Call, Directory, newId, type Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { and, eq, inArray } from 'drizzle-orm';
import { peopleOf } from '../directory/people.ts';
import { unknownUsers, unsupportedFields } from '../domain/document-checks.ts';
import { documents, versions } from '../schema.ts';
import { Catalogues } from './catalogues.ts';
import { activate } from './transitions.ts';
import { findVersion, newestFirst, selectVersions, toDefinition, toSummary } from './version-rows.ts';

@Injectable()
export class PutDefinition {
  constructor(
    private readonly catalogues: Catalogues,
    private readonly directory: Directory,
  ) {}

  async handle(
    kind: DefinitionKind,
    call: Call<typeof policy.putPolicy>,
  ): Promise<Answer<typeof policy.putPolicy>> {
    const { name, draft } = call.input;
    const source = new SourceDocument(call.input.document);
    const people = peopleOf(await this.directory.of(call));
    const saved = await this.catalogues.change(call, async (tx, catalogue) => {
      const newest = await findVersion(tx, { kind, name });
      const definition = readDefinition(source, {
        kind,
        name,
        version: (newest?.version ?? 0) + 1,
        catalogue: draft ? await withSharedDrafts(tx, catalogue) : catalogue,
        check: unsupportedFields,
      });
      if (definition instanceof Refusal) return definition;

      // Applying the same files again, as a pipeline does on every run, makes no new version.
      const isRepeat = newest?.checksum === definition.ref.checksum && newest.status !== 'retired';
      const version = isRepeat ? newest : await store(tx, definition, source.text, call.caller.id);
      return draft ? version : activate(tx, { version, definition, catalogue, by: call.caller.id });
    });
    if (saved instanceof Refusal) return saved;
    return { ...saved, warnings: source.locate(unknownUsers(saved.document, people)) };
  }
}

/** A draft may lean on rule sets and chains that are drafts too, so that they can be tried together. */
async function withSharedDrafts(tx: Transaction, catalogue: Catalogue): Promise<Catalogue> {
  const newest = tx.db
    .selectDistinctOn([versions.kind, versions.foldedName], { id: versions.id })
    .from(versions)
    .where(inArray(versions.kind, ['rule-set', 'chain']))
    .orderBy(versions.kind, versions.foldedName, ...newestFirst);
  const drafts = await selectVersions(tx, and(inArray(versions.id, newest), eq(versions.status, 'draft')));
  return catalogue.with(...drafts.map(toDefinition));
}

async function store(
  tx: Transaction,
  { kind, ref, document }: Definition,
  source: string,
  by: string,
): Promise<Version> {
  const { tenantId } = tx;
  const row = {
    tenantId,
    id: newId(),
    kind,
    ...ref,
    foldedName: foldCase(ref.name),
    status: 'draft' as const,
    createdAt: tx.now,
    createdBy: by,
    activatedAt: null,
    activatedBy: null,
    retiredAt: null,
  };
  const canonical = Buffer.from(canonicalJson(document));
  await tx.db.insert(versions).values(row);
  await tx.db.insert(documents).values({ tenantId, versionId: row.id, canonical, source });
  tx.emit(fact(definitionEvents[kind].saved, row.id, ref));
  return { ...toSummary(row), document, source };
}
