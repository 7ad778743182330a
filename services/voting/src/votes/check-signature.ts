import { createPublicKey, type KeyObject, verify } from 'node:crypto';
import {
  refuse,
  type Refusal,
  type SigningKey,
  type VoteInput,
  type VoteSignature,
} from '@countersign/contracts';
import { type Bytes, checkVoteSignature } from '@countersign/proofs';

type Given = NonNullable<VoteInput['signature']>;

/** The signature as the log keeps it, if it is this key's over the statement. */
export async function checkSignature(
  key: SigningKey,
  { value, authenticatorData, clientDataJSON }: Given,
  statement: Bytes,
  passkeyOrigin: string,
): Promise<VoteSignature | Refusal<'bad-signature'>> {
  const { id: keyId, algorithm, publicKey } = key;
  const signature = {
    attested: false,
    keyId,
    algorithm,
    publicKey,
    value: respelt(value),
    ...(authenticatorData !== undefined && { authenticatorData: respelt(authenticatorData) }),
    ...(clientDataJSON !== undefined && { clientDataJSON: respelt(clientDataJSON) }),
  };
  // Node's own check is the quicker by far. The offline verifier's judges the rest, and names their faults.
  const isBare = algorithm !== 'passkey' && (authenticatorData ?? clientDataJSON) === undefined;
  const fault = isBare
    ? checkNatively(key, statement, value)
    : await checkVoteSignature(signature, statement, passkeyOrigin);
  return fault
    ? refuse('bad-signature', fault.detail, { statement: Buffer.from(statement).toString() })
    : signature;
}

/** Base64 has spare bits, and a receipt takes only the spelling in which they are zero. */
function respelt(base64: string): string {
  return Buffer.from(base64, 'base64').toString('base64');
}

// Reading a key costs more than checking a signature with it.
const publicKeys = new WeakMap<SigningKey, KeyObject>();

/** Handing the check to another thread would cost this one about as much as making it. */
function checkNatively(
  key: SigningKey,
  statement: Bytes,
  value: string,
): Refusal<'bad-signature'> | undefined {
  const parsed =
    publicKeys.get(key) ??
    createPublicKey({ key: Buffer.from(key.publicKey, 'base64'), format: 'der', type: 'spki' });
  publicKeys.set(key, parsed);
  if (verify(null, statement, parsed, Buffer.from(value, 'base64'))) return undefined;
  return refuse('bad-signature', `The signature is not key ${key.id}'s over this vote's statement.`);
}
