import { sign } from 'node:crypto';
import { type Context, Database, FreshCache, internalContext, Notices, Sealer } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Attest } from '../domain/vote.ts';
import { lockCurrentKey, privateKeyOf, readKeys } from './key-rows.ts';

export interface Attestor {
  readonly publicKey: string;
  readonly attest: Attest;
}

/** Each tenant's attestation key, ready to sign. A retired one is out of use on every replica within a second. */
@Injectable()
export class Attestors {
  private readonly cache: FreshCache<Attestor>;

  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
    notices: Notices,
  ) {
    this.cache = new FreshCache(notices, {
      topic: 'attestation-key',
      load: (tenantId, previous) => this.load(internalContext(tenantId), previous),
    });
  }

  of({ tenantId }: Context): Promise<Attestor> {
    return this.cache.get(tenantId);
  }

  announceRotation({ tenantId }: Context): Promise<void> {
    return this.cache.announceChange(tenantId);
  }

  private async load(context: Context, previous: Attestor | undefined): Promise<Attestor> {
    const row =
      (await this.database.read(context, readKeys)).at(-1) ??
      (await this.database.transaction(context, (tx) => lockCurrentKey(tx, this.sealer)));
    const { publicKey } = row;
    if (publicKey === previous?.publicKey) return previous;

    const privateKey = privateKeyOf(row, this.sealer);
    const attest: Attest = (statement) => {
      const value = sign(null, statement, privateKey).toString('base64');
      return { attested: true, keyId: null, algorithm: 'Ed25519', publicKey, value };
    };
    return { publicKey, attest };
  }
}
