import { foldCase, type Principal } from '@countersign/contracts';
import { isId, type Sealer, type Transaction } from '@countersign/runtime';
import { eq, type SQL, sql } from 'drizzle-orm';
import { type Edit, factOf, isErased } from '../domain/edit.ts';
import type { Standing } from '../domain/proposals.ts';
import { principals } from '../schema.ts';
import { type PrincipalRow, sealDetails, toPrincipal } from './principal-rows.ts';

/** A statement takes 65,535 parameters. */
const rowsAtOnce = 1000;

const { kind, active, roles, manager, maxExecutions, details, nameHash, emailHash, revision, changedIn } =
  principals;

/** Not the data key, which a rotation of the master key may be re-wrapping at this moment. */
const replacedColumns = Object.fromEntries(
  Object.entries({
    kind,
    active,
    roles,
    manager,
    maxExecutions,
    details,
    nameHash,
    emailHash,
    revision,
    changedIn,
  }).map(([field, column]) => [field, sql`excluded.${sql.identifier(column.name)}`]),
);

/** A tenant's principals as one transaction sees them. What is personal is sealed on the way in, and found by hash. */
export class Roster implements Standing {
  private readonly loaded = new Map<string, { row: PrincipalRow; principal: Principal }>();

  constructor(
    private readonly tx: Transaction,
    private readonly sealer: Sealer,
    private readonly keyedHash: (text: string) => Buffer,
  ) {}

  async select(where?: SQL, limit: number = Number.MAX_SAFE_INTEGER): Promise<Principal[]> {
    const rows = await this.tx.db.select().from(principals).where(where).orderBy(principals.id).limit(limit);
    return rows.map((row) => {
      const principal = toPrincipal(this.sealer, row);
      this.loaded.set(row.id, { row, principal });
      return principal;
    });
  }

  async byId(id: string): Promise<Principal | undefined> {
    const [found] = await this.select(eq(principals.id, id));
    return found;
  }

  /** An id comes first, so that nobody takes another's place by being named after it. */
  async find(nameOrId: string): Promise<Principal | undefined> {
    const folded = foldCase(nameOrId);
    const byId = isId(folded) ? await this.byId(folded) : undefined;
    const [found] = byId ? [byId] : await this.select(this.has('name', nameOrId));
    return found;
  }

  /** In any letter case. */
  has(field: 'name' | 'email', value: string): SQL {
    return eq(field === 'name' ? nameHash : emailHash, this.hash(field, value));
  }

  /** These three know only the principals that have been selected. */
  nameOf(id: string): string | undefined {
    return this.loaded.get(id)?.principal.name;
  }

  revisionOf(id: string): number | undefined {
    return this.loaded.get(id)?.row.revision;
  }

  keyHolder(id: string): { dataKey: string | null } {
    return { dataKey: this.loaded.get(id)?.row.dataKey ?? null };
  }

  async save(edits: readonly Edit[], version: number): Promise<void> {
    for (let start = 0; start < edits.length; start += rowsAtOnce) {
      await this.tx.db
        .insert(principals)
        .values(edits.slice(start, start + rowsAtOnce).map((edit) => this.toRow(edit, version)))
        .onConflictDoUpdate({ target: [principals.tenantId, principals.id], set: replacedColumns });
    }
    for (const edit of edits) this.tx.emit(factOf(edit, version));
  }

  private toRow({ before, after }: Edit, version: number): PrincipalRow {
    const { tenantId } = this.tx;
    const row = { ...after, tenantId, revision: version, changedIn: version };
    if (isErased(after)) return { ...row, dataKey: null, details: null, nameHash: null, emailHash: null };

    const { dataKey } = before ? this.keyHolder(before.id) : { dataKey: this.sealer.newDataKey(tenantId) };
    if (dataKey === null) throw new Error(`The principal ${after.id} has no key to seal their details with`);
    return {
      ...row,
      dataKey,
      details: sealDetails(this.sealer, tenantId, dataKey, after),
      nameHash: this.hash('name', after.name),
      emailHash: after.email === null ? null : this.hash('email', after.email),
    };
  }

  private hash(field: 'name' | 'email', value: string): Buffer {
    return this.keyedHash(`${field} ${foldCase(value)}`);
  }
}
