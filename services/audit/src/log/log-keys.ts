import { createPrivateKey, createPublicKey, generateKeyPairSync, sign } from 'node:crypto';
import { formatVerifierKey, type Frontier, parseVerifierKey, signCheckpoint } from '@countersign/proofs';
import { type Context, Database, Sealer, type Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { logKeys } from '../schema.ts';

export interface LogKey {
  verifierKey: string;
  /** Ed25519 is deterministic, so one tree always gets the same note, and none needs storing. */
  checkpoint(tree: Frontier): string;
}

/** Each tenant's key is made when it is first asked for, so no tenant is ever without one. */
@Injectable()
export class LogKeys {
  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
  ) {}

  async of(context: Context): Promise<LogKey> {
    const purpose = `log key ${context.tenantId}`;
    const sealed = await this.database.transaction(context, (tx) => this.findOrMake(tx, purpose));
    const privateKey = createPrivateKey({
      key: this.sealer.open(sealed, purpose),
      format: 'der',
      type: 'pkcs8',
    });

    const origin = `countersign/${context.tenantId}`;
    const { x = '' } = createPublicKey(privateKey).export({ format: 'jwk' });
    const verifierKey = formatVerifierKey(origin, Buffer.from(x, 'base64url'));
    const signer = {
      ...parseVerifierKey(verifierKey),
      sign: (text: Uint8Array) => sign(null, text, privateKey),
    };
    return {
      verifierKey,
      checkpoint: (tree) => signCheckpoint({ origin, size: tree.size, root: tree.root() }, signer),
    };
  }

  private async findOrMake(tx: Transaction, purpose: string): Promise<Buffer> {
    const [stored] = await tx.db.select().from(logKeys);
    if (stored) return stored.sealed;

    const made = generateKeyPairSync('ed25519').privateKey.export({ format: 'der', type: 'pkcs8' });
    const row = { tenantId: tx.tenantId, sealed: this.sealer.seal(made, purpose) };
    await tx.db.insert(logKeys).values(row).onConflictDoNothing();
    // Another replica's key may have got there first.
    return this.findOrMake(tx, purpose);
  }
}
