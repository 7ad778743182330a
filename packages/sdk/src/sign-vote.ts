import type { Content, KeyAlgorithm } from '@countersign/contracts';
import { digestOf, reasonDigest, toBase64, type VoteStatement, voteStatement } from '@countersign/proofs';

/** The platform's own `CryptoKey`, under a name that needs neither Node's types nor the DOM's. */
type PrivateKey = Parameters<typeof crypto.subtle.sign>[1];

export interface KeyPair {
  algorithm: KeyAlgorithm;
  /** SPKI in base64, as enrolment takes it. */
  publicKey: string;
  privateKey: PrivateKey;
}

/** A person, and a key that they have enrolled. */
export interface Signer {
  voter: string;
  keyId: string;
  privateKey: PrivateKey;
}

export interface Ballot {
  /** What the voter was shown. The digest is computed from it, so a server cannot get anything else signed. */
  content: Content;
  decision: VoteStatement['decision'];
  stages: string[];
  reason?: string;
  /** The id of the delegator. */
  onBehalfOf?: string;
}

/** The input of `castVote`. */
export interface SignedVote extends Omit<Ballot, 'content'> {
  id: string;
  digest: string;
  reasonSalt?: string;
  signature: { keyId: string; signedAt: string; value: string };
}

const saltBytes = 16;

/** A new Ed25519 key. Only an `extractable` one can be exported, to be kept in a file. */
export async function generateSigningKey({ extractable = false } = {}): Promise<KeyPair> {
  const pair = await crypto.subtle.generateKey('Ed25519', extractable, ['sign', 'verify']);
  if (!('privateKey' in pair)) throw new TypeError('WebCrypto gave no key pair for Ed25519');
  const spki = new Uint8Array(await crypto.subtle.exportKey('spki', pair.publicKey));
  return { algorithm: 'Ed25519', publicKey: toBase64(spki), privateKey: pair.privateKey };
}

export async function signVote(
  { voter, keyId, privateKey }: Signer,
  { content, decision, stages, reason, onBehalfOf }: Ballot,
): Promise<SignedVote> {
  const digest = digestOf(content);
  const signedAt = new Date().toISOString();
  const reasonSalt = toBase64(crypto.getRandomValues(new Uint8Array(saltBytes)));
  const statement = voteStatement({
    tenant: content.tenant,
    request: content.request,
    digest,
    stages,
    voter,
    onBehalfOf: onBehalfOf ?? null,
    decision,
    reasonDigest: reason === undefined ? null : reasonDigest(reasonSalt, reason),
    signedAt,
  });
  const value = toBase64(
    new Uint8Array(await crypto.subtle.sign(privateKey.algorithm, privateKey, statement)),
  );
  return {
    id: content.request,
    digest,
    decision,
    stages,
    onBehalfOf,
    ...(reason !== undefined && { reason, reasonSalt }),
    signature: { keyId, signedAt, value },
  };
}
