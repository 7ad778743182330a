import { createHash, generateKeyPairSync, type KeyObject, randomBytes, sign } from 'node:crypto';
import type { KeyAlgorithm } from '@countersign/contracts';
import { mlDsaKey, mlDsaSeedBytes } from '../signatures/ml-dsa-key.ts';
import type { StatementSignature } from '../signatures/vote-signature.ts';

/** An approver's key, for tests. The SDK's `signVote` takes one as its `privateKey`. */
export interface TestKey {
  algorithm: KeyAlgorithm;
  /** SPKI in base64. */
  publicKey: string;
  sign(statement: Uint8Array): StatementSignature;
}

/** Ways to stray from what an honest browser and authenticator would say. */
export interface Quirks {
  clientData?: Record<string, unknown>;
  rpId?: string;
  flags?: number;
}

export interface SoftwarePasskey extends TestKey {
  credentialId: string;
  privateKey: KeyObject;
  sign(statement: Uint8Array, quirks?: Quirks): StatementSignature;
}

const generators = {
  ES256: () => generateKeyPairSync('ec', { namedCurve: 'P-256' }),
  Ed25519: () => generateKeyPairSync('ed25519'),
  RS256: () => generateKeyPairSync('rsa', { modulusLength: 2048 }),
};

const presentAndVerified = 0x05;

const sha256 = (data: string | Uint8Array): Buffer => createHash('sha256').update(data).digest();
const spkiOf = (key: KeyObject): string => key.export({ format: 'der', type: 'spki' }).toString('base64');

/** `origin` is read for a passkey alone. */
export function testKey(algorithm: KeyAlgorithm = 'Ed25519', origin = 'http://localhost'): TestKey {
  if (algorithm === 'passkey') return softwarePasskey(origin);
  if (algorithm === 'ML-DSA-65') return { algorithm, ...mlDsaKey(randomBytes(mlDsaSeedBytes)) };
  const { publicKey, privateKey } = generators.Ed25519();
  return {
    algorithm,
    publicKey: spkiOf(publicKey),
    sign: (statement) => ({ value: sign(null, statement, privateKey).toString('base64') }),
  };
}

/** A browser and an authenticator in one. It signs with OpenSSL, so it shares no code with the checks. */
export function softwarePasskey(url: string, scheme: keyof typeof generators = 'ES256'): SoftwarePasskey {
  const { origin, hostname } = new URL(url);
  const { publicKey, privateKey } = generators[scheme]();
  return {
    algorithm: 'passkey',
    publicKey: spkiOf(publicKey),
    privateKey,
    credentialId: randomBytes(16).toString('base64url'),
    sign(statement, { clientData, rpId = hostname, flags = presentAndVerified } = {}) {
      const challenge = sha256(statement).toString('base64url');
      const client = JSON.stringify({
        type: 'webauthn.get',
        challenge,
        origin,
        crossOrigin: false,
        ...clientData,
      });
      const authenticator = Buffer.concat([sha256(rpId), Uint8Array.of(flags, 0, 0, 0, 0)]);
      const signed = Buffer.concat([authenticator, sha256(client)]);
      return {
        value: sign(scheme === 'Ed25519' ? null : 'sha256', signed, privateKey).toString('base64'),
        authenticatorData: authenticator.toString('base64'),
        clientDataJSON: Buffer.from(client).toString('base64'),
      };
    },
  };
}
