import { sign } from 'node:crypto';
import type { Caller, VoteSignature } from '@countersign/contracts';
import {
  type Context,
  type KeyPair,
  newId,
  type Sealer,
  type TenantDirectory,
  Unavailable,
} from '@countersign/runtime';
import type { World } from '../domain/world.ts';
import type { Viewer } from '../view/viewer.ts';

const publicKeys = new WeakMap<KeyPair, string>();

/** The directory and the keys, as one caller's command or read uses them. */
export class Scope {
  readonly caller: Caller;

  constructor(
    readonly context: Context,
    readonly people: TenantDirectory,
    private readonly sealer: Sealer,
  ) {
    this.caller = context.caller;
  }

  worldAt(now: number): World {
    return { now, people: this.people, newId, attest: (statement) => this.attest(statement) };
  }

  viewerAt(now: number): Viewer {
    return {
      caller: this.caller,
      world: this.worldAt(now),
      open: (author, sealed) => this.open(author, sealed),
    };
  }

  /** Seals the caller's free text with their own key. */
  seal(text: string): string {
    const author = this.people.byId(this.caller.id);
    if (!author) throw new Unavailable('The directory does not have the caller yet');
    return this.sealer.sealFor(this.context.tenantId, author, text);
  }

  private open(authorId: string | null, sealed: string | null): string | null {
    const author = authorId === null ? undefined : this.people.byId(authorId);
    return author && sealed !== null ? this.sealer.openFor(this.context.tenantId, author, sealed) : null;
  }

  private attest(statement: Uint8Array): VoteSignature {
    const pair = this.sealer.attestationKey(this.context.tenantId);
    const publicKey =
      publicKeys.get(pair) ?? pair.publicKey.export({ format: 'der', type: 'spki' }).toString('base64');
    publicKeys.set(pair, publicKey);
    const value = sign(null, statement, pair.privateKey).toString('base64');
    return { attested: true, keyId: null, algorithm: 'Ed25519', publicKey, value };
  }
}
