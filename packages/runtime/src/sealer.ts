import {
  createCipheriv,
  createDecipheriv,
  createPrivateKey,
  createPublicKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from 'node:crypto';
import type { DirectoryEntry } from '@countersign/contracts';
import { LRUCache } from 'lru-cache';

export interface KeyPair {
  privateKey: KeyObject;
  publicKey: KeyObject;
}

type KeyHolder = Pick<DirectoryEntry, 'dataKey'>;

const format = 1;
const nonceBytes = 12;
const tagBytes = 16;
/** What precedes an Ed25519 seed in its PKCS #8 form. */
const ed25519Prefix = Buffer.from('302e020100300506032b657004220420', 'hex');

/**
 * AES-256-GCM under the master key, which is kept outside the database. A `purpose` is bound to what it
 * seals, so sealed bytes cannot be moved to another use or tenant.
 */
export class Sealer {
  private readonly sealingKey: Buffer;
  private readonly attestationKeys = new LRUCache<string, KeyPair>({ max: 10_000 });

  constructor(private readonly masterKey: Buffer) {
    this.sealingKey = this.derive('sealing');
  }

  seal(plain: Uint8Array, purpose: string): Buffer {
    return encrypt(this.sealingKey, plain, purpose);
  }

  open(sealed: Uint8Array, purpose: string): Buffer {
    return decrypt(this.sealingKey, sealed, purpose);
  }

  /** A new person's own key, wrapped, in base64. Destroying it erases all that it sealed. */
  newDataKey(tenantId: string): string {
    return this.seal(randomBytes(32), `data key ${tenantId}`).toString('base64');
  }

  /** Seals a person's free text under their own key, as base64. */
  sealFor(tenantId: string, person: KeyHolder, text: string): string {
    return encrypt(this.dataKey(tenantId, person), Buffer.from(text), 'text').toString('base64');
  }

  openFor(tenantId: string, person: KeyHolder, sealed: string): string {
    return decrypt(this.dataKey(tenantId, person), Buffer.from(sealed, 'base64'), 'text').toString();
  }

  /** The Ed25519 key with which the server attests a tenant's unsigned votes. */
  attestationKey(tenantId: string): KeyPair {
    let pair = this.attestationKeys.get(tenantId);
    if (!pair) {
      const key = Buffer.concat([ed25519Prefix, this.derive(`attestation ${tenantId}`)]);
      const privateKey = createPrivateKey({ key, format: 'der', type: 'pkcs8' });
      pair = { privateKey, publicKey: createPublicKey(privateKey) };
      this.attestationKeys.set(tenantId, pair);
    }
    return pair;
  }

  private dataKey(tenantId: string, person: KeyHolder): Buffer {
    return this.open(Buffer.from(person.dataKey, 'base64'), `data key ${tenantId}`);
  }

  private derive(use: string): Buffer {
    return Buffer.from(hkdfSync('sha256', this.masterKey, 'countersign', use, 32));
  }
}

function encrypt(key: Buffer, plain: Uint8Array, purpose: string): Buffer {
  const nonce = randomBytes(nonceBytes);
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(Buffer.from(purpose));
  return Buffer.concat([Buffer.of(format), nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

function decrypt(key: Buffer, sealed: Uint8Array, purpose: string): Buffer {
  if (sealed[0] !== format) throw new Error(`Sealed data is in format ${sealed[0]}, not ${format}`);
  const nonce = sealed.subarray(1, 1 + nonceBytes);
  const decipher = createDecipheriv('aes-256-gcm', key, nonce, { authTagLength: tagBytes })
    .setAAD(Buffer.from(purpose))
    .setAuthTag(sealed.subarray(-tagBytes));
  try {
    return Buffer.concat([decipher.update(sealed.subarray(1 + nonceBytes, -tagBytes)), decipher.final()]);
  } catch {
    throw new Error('Sealed data does not open: it was altered, or COUNTERSIGN_MASTER_KEY has changed');
  }
}
