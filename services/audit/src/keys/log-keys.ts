import { createPrivateKey, generateKeyPairSync, sign } from 'node:crypto';
import { formatVerifierKey, type Frontier, parseVerifierKey, signCheckpoint } from '@countersign/proofs';
import { type Context, Database, Sealer, type Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { desc } from 'drizzle-orm';
import { readFrontier } from '../log/tree.ts';
import { logKeys } from '../schema.ts';

type KeyRow = typeof logKeys.$inferSelect;

export interface SignedTree {
  origin: string;
  tree: Frontier;
  checkpoint: string;
}

export interface PublishedKeys {
  logKey: string;
  retiredLogKeys: { key: string; size: number; retiredAt: string }[];
}

/** Each tenant's key is made when it is first asked for, so no tenant is ever without one. */
@Injectable()
export class LogKeys {
  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
  ) {}

  /** Reads the tree, its key and whatever `work` does in one snapshot: a retired key never signs a later tree. */
  async readSigned<Result>(
    context: Context,
    work: (tx: Transaction, signed: SignedTree) => Promise<Result> | Result,
  ): Promise<Result> {
    const read = await this.database.read(context, async (tx) => {
      const [[key], tree] = await Promise.all([newestFirst(tx), readFrontier(tx)]);
      return (
        key && {
          result: await work(tx, { origin: originOf(tx.tenantId), tree, checkpoint: this.sign(key, tree) }),
        }
      );
    });
    if (read) return read.result;
    await this.database.transaction(context, (tx) => this.add(tx, 1));
    return this.readSigned(context, work);
  }

  published(context: Context): Promise<PublishedKeys> {
    return this.database.transaction(context, async (tx) => {
      const [current, ...retired] = await this.all(tx);
      return {
        logKey: current.verifierKey,
        retiredLogKeys: retired.flatMap(({ verifierKey: key, retiredAt, retiredAtSize: size }) =>
          retiredAt && size !== null ? { key, size, retiredAt: retiredAt.toISOString() } : [],
        ),
      };
    });
  }

  /** The one that signs comes first. */
  async all(tx: Transaction): Promise<[KeyRow, ...KeyRow[]]> {
    const [current, ...retired] = await newestFirst(tx);
    if (current) return [current, ...retired];
    await this.add(tx, 1);
    return this.all(tx);
  }

  /** Does nothing if another replica's key of this generation got there first. */
  async add(tx: Transaction, generation: number): Promise<void> {
    const { tenantId } = tx;
    const { privateKey, publicKey } = generateKeyPairSync('ed25519');
    const { x = '' } = publicKey.export({ format: 'jwk' });
    const verifierKey = formatVerifierKey(originOf(tenantId), Buffer.from(x, 'base64url'));
    const sealed = this.sealer.seal(privateKey.export({ format: 'der', type: 'pkcs8' }), purposeOf(tenantId));
    await tx.db.insert(logKeys).values({ tenantId, generation, verifierKey, sealed }).onConflictDoNothing();
  }

  /** Ed25519 is deterministic, so one tree always gets the same note, and none needs storing. */
  private sign({ tenantId, sealed, verifierKey }: KeyRow, tree: Frontier): string {
    if (!sealed) throw new Error('The newest log key is a retired one');
    const key = this.sealer.open(sealed, purposeOf(tenantId));
    const privateKey = createPrivateKey({ key, format: 'der', type: 'pkcs8' });
    const { name, id } = parseVerifierKey(verifierKey);
    return signCheckpoint(
      { origin: name, size: tree.size, root: tree.root() },
      { name, id, sign: (text) => sign(null, text, privateKey) },
    );
  }
}

async function newestFirst(tx: Transaction): Promise<KeyRow[]> {
  return tx.db.select().from(logKeys).orderBy(desc(logKeys.generation));
}

function originOf(tenantId: string): string {
  return `countersign/${tenantId}`;
}

function purposeOf(tenantId: string): string {
  return `log key ${tenantId}`;
}
