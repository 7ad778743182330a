import {
  type Answer,
  type DefinitionKind,
  foldCase,
  type policy,
  Refusal,
  refuse,
  type Version,
  VersionSummary,
} from '@countersign/contracts';
import { diff, titleOf } from '@countersign/planner';
import { type Call, Database, readCursor, toPage, type Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { and, desc, eq, gt, isNotNull, lt } from 'drizzle-orm';
import { z } from 'zod';
import { versions } from '../schema.ts';
import {
  activeFirst,
  findVersion,
  isNamed,
  newestFirst,
  noSuchVersion,
  selectVersions,
  toSummary,
} from './version-rows.ts';

@Injectable()
export class ReadVersions {
  constructor(private readonly database: Database) {}

  async get(
    kind: DefinitionKind,
    call: Call<typeof policy.getPolicy>,
  ): Promise<Answer<typeof policy.getPolicy>> {
    const sought = { kind, ...call.input };
    return (
      (await this.database.read(call, (tx) => findVersion(tx, sought, activeFirst))) ?? noSuchVersion(sought)
    );
  }

  async list(
    kind: DefinitionKind,
    call: Call<typeof policy.listPolicies>,
  ): Promise<Answer<typeof policy.listPolicies>> {
    const { status, limit, cursor } = call.input;
    const after = readCursor(cursor, z.string());
    if (after instanceof Refusal) return after;
    const filters = and(
      eq(versions.kind, kind),
      status && eq(versions.status, status),
      after ? gt(versions.foldedName, after) : undefined,
    );
    const rows = await this.database.read(call, (tx) =>
      tx.db
        .selectDistinctOn([versions.foldedName])
        .from(versions)
        .where(filters)
        .orderBy(versions.foldedName, ...activeFirst)
        .limit(limit + 1),
    );
    return toPage(rows.map(toSummary), limit, ({ name }) => foldCase(name));
  }

  async history(
    kind: DefinitionKind,
    call: Call<typeof policy.listPolicyVersions>,
  ): Promise<Answer<typeof policy.listPolicyVersions>> {
    const { name, limit, cursor } = call.input;
    const before = readCursor(cursor, z.int32());
    if (before instanceof Refusal) return before;
    const filters = and(isNamed({ kind, name }), before ? lt(versions.version, before) : undefined);
    const rows = await this.database.read(call, (tx) =>
      tx.db
        .select()
        .from(versions)
        .where(filters)
        .orderBy(...newestFirst)
        .limit(limit + 1),
    );
    if (rows.length === 0) return noSuchVersion({ kind, name });
    return toPage(rows.map(toSummary), limit, ({ version }) => version);
  }

  diff(
    kind: DefinitionKind,
    call: Call<typeof policy.diffPolicy>,
  ): Promise<Answer<typeof policy.diffPolicy>> {
    const { name, from: fromNumber, to: toNumber } = call.input;
    return this.database.read(call, async (tx) => {
      const to = await findVersion(tx, { kind, name, version: toNumber });
      if (!to) return noSuchVersion({ kind, name, version: toNumber });
      const from = await (fromNumber
        ? findVersion(tx, { kind, name, version: fromNumber })
        : forerunnerOf(tx, to));
      if (!from) {
        if (fromNumber) return noSuchVersion({ kind, name, version: fromNumber });
        return refuse('not-found', `The ${titleOf(kind, name)} has no earlier version to compare with.`);
      }
      const changes = diff(from.document, to.document);
      return { from: VersionSummary.parse(from), to: VersionSummary.parse(to), changes };
    });
  }
}

/** Of the earlier versions, the one that was last in force, or else the newest draft. */
async function forerunnerOf(tx: Transaction, version: Version): Promise<Version | undefined> {
  const order = [desc(isNotNull(versions.activatedAt)), desc(versions.activatedAt), ...newestFirst];
  const [found] = await selectVersions(
    tx,
    and(isNamed(version), lt(versions.version, version.version)),
    order,
    1,
  );
  return found;
}
