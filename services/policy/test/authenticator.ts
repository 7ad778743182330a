import { createHash, createPublicKey } from 'node:crypto';
import type { JsonObject, PasskeyCredential } from '@countersign/contracts';
import type { SoftwarePasskey } from '@countersign/proofs/testing';
import type { Actor } from '@countersign/test-kit';
import { isoCBOR } from '@simplewebauthn/server/helpers';

type Cbor = Parameters<typeof isoCBOR.encode>[0];

/** Ways to stray from what an honest browser and authenticator would say. */
export interface Quirks {
  origin?: string;
  rpId?: string;
  challenge?: string;
  flags?: number;
  format?: string;
}

export interface CreationOptions {
  challenge: string;
  rp: { id: string };
  excludeCredentials: JsonObject[];
}

const presentVerifiedAndAttested = 0x45;

export async function optionsFor(person: Actor): Promise<CreationOptions> {
  return (await person.ok<{ options: CreationOptions }>('GET', '/me/passkeys/options')).options;
}

/** What `navigator.credentials.create` gives at an origin. */
export function register(
  passkey: SoftwarePasskey,
  origin: string,
  options: CreationOptions,
  quirks: Quirks = {},
): PasskeyCredential {
  const { rpId = options.rp.id, challenge = options.challenge, flags = presentVerifiedAndAttested } = quirks;
  const id = Buffer.from(passkey.credentialId, 'base64url');
  const counterAndModel = Buffer.alloc(4 + 16);
  const authData = Buffer.concat([
    createHash('sha256').update(rpId).digest(),
    Buffer.of(flags),
    counterAndModel,
    Buffer.of(0, id.length),
    id,
    isoCBOR.encode(coseKeyOf(passkey)),
  ]);
  const attestation = new Map<string, Cbor>([
    ['fmt', quirks.format ?? 'none'],
    ['attStmt', new Map()],
    ['authData', Uint8Array.from(authData)],
  ]);
  const clientData = { type: 'webauthn.create', challenge, origin: quirks.origin ?? origin };
  return {
    id: passkey.credentialId,
    rawId: passkey.credentialId,
    type: 'public-key',
    response: {
      clientDataJSON: Buffer.from(JSON.stringify(clientData)).toString('base64url'),
      attestationObject: Buffer.from(isoCBOR.encode(attestation)).toString('base64url'),
    },
  };
}

/** The labels and values are those of RFC 9053 and RFC 8230. */
function coseKeyOf({ privateKey }: SoftwarePasskey): Cbor {
  const { kty, x, y, n, e } = createPublicKey(privateKey).export({ format: 'jwk' });
  const bytes = (text = ''): Uint8Array => Uint8Array.from(Buffer.from(text, 'base64url'));
  const key = (type: number, algorithm: number, ...parameters: Cbor[]): Cbor =>
    new Map<number, Cbor>([
      [1, type],
      [3, algorithm],
      ...parameters.map((value, index): [number, Cbor] => [-1 - index, value]),
    ]);
  if (kty === 'EC') return key(2, -7, 1, bytes(x), bytes(y));
  return kty === 'OKP' ? key(1, -8, 6, bytes(x)) : key(3, -257, bytes(n), bytes(e));
}
