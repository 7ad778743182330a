import { type KeyAlgorithm, Refusal, refuse } from '@countersign/contracts';
import { type Bytes, fromBase64 } from '../bytes.ts';
import { type Assertion, checkAssertion } from './passkey.ts';
import { verifySignature } from './signature.ts';

/** A signature as a vote carries it, in base64. Only a passkey's has an assertion. */
export interface StatementSignature extends Assertion {
  value: string;
}

/** A private key, wherever it is kept: in memory, in an authenticator or in a hardware module. */
export interface StatementSigner {
  sign(statement: Bytes): StatementSignature | Promise<StatementSignature>;
}

/** Why this is not the key's signature over a vote's statement, or `undefined` when it is. */
export async function checkVoteSignature(
  signature: StatementSignature & { algorithm: KeyAlgorithm; publicKey: string },
  statement: Bytes,
  passkeyOrigin: string,
): Promise<Refusal<'bad-signature'> | undefined> {
  const { algorithm, authenticatorData, clientDataJSON } = signature;
  if (algorithm !== 'passkey' && (authenticatorData ?? clientDataJSON) !== undefined) {
    return refuse('bad-signature', "Only a passkey's signature has authenticatorData and clientDataJSON.");
  }
  const message = algorithm === 'passkey' ? checkAssertion(signature, statement, passkeyOrigin) : statement;
  if (message instanceof Refusal) return message;

  const [publicKey, value] = [fromBase64(signature.publicKey), fromBase64(signature.value)];
  if (publicKey && value && (await verifySignature(algorithm, publicKey, message, value))) return undefined;
  return refuse('bad-signature', 'The signature does not verify.');
}
