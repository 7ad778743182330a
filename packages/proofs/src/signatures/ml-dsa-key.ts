import { ml_dsa65 } from '@noble/post-quantum/ml-dsa.js';
import { toBase64 } from '../bytes.ts';
import { toSpki } from './public-key.ts';
import type { StatementSignature, StatementSigner } from './vote-signature.ts';

export const mlDsaSeedBytes = 32;

export interface MlDsaKey extends StatementSigner {
  /** SPKI in base64, as enrolment takes it. */
  publicKey: string;
  sign(statement: Uint8Array): StatementSignature;
}

/** The ML-DSA-65 key that a secret seed stands for. Browsers' WebCrypto does not offer the algorithm yet. */
export function mlDsaKey(seed: Uint8Array): MlDsaKey {
  const { publicKey, secretKey } = ml_dsa65.keygen(seed);
  return {
    publicKey: toBase64(toSpki('ML-DSA-65', publicKey)),
    sign: (statement) => ({ value: toBase64(ml_dsa65.sign(statement, secretKey)) }),
  };
}
