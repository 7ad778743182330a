import { createPublicKey, type KeyObject, randomBytes, verify } from 'node:crypto';
import { invalid, refuse, Refusal, type SigningKey, type VoteInput } from '@countersign/contracts';
import { reasonDigest, voteStatement } from '@countersign/proofs';
import { traceIdOf } from '@countersign/runtime';
import type { Vote } from '../domain/vote.ts';
import type { Scope } from '../store/scope.ts';

type Fault = Refusal<'validation' | 'not-eligible' | 'bad-signature'>;

/** Does all that a vote needs which does not depend on its request, so that no lock is held meanwhile. */
export function prepareVote(scope: Scope, requestId: string, input: VoteInput): Vote | Fault {
  const { decision, digest, stages, reason, reasonSalt, signature, channel = 'api' } = input;
  if (decision === 'reject' && reason === undefined) return invalid('reason', 'is required for a rejection');
  if (signature && reason !== undefined && reasonSalt === undefined) {
    return invalid('reasonSalt', 'is required for a signed vote with a reason');
  }
  const onBehalfOf = delegatorOf(scope, input);
  if (onBehalfOf instanceof Refusal) return onBehalfOf;

  const vote: Vote = {
    voter: scope.caller,
    decision,
    digest,
    stages,
    onBehalfOf,
    reason: reason === undefined ? undefined : sealReason(scope, reason, reasonSalt),
    channel,
    message: traceIdOf(scope.context.trace),
  };
  if (!signature) return vote;
  const signed = checkSignature(scope, requestId, vote, signature);
  return signed instanceof Refusal ? signed : { ...vote, signed };
}

/** A signed vote says whose seat it fills, so the server may not choose one for it. */
function delegatorOf(
  { people, caller }: Scope,
  { onBehalfOf, signature }: VoteInput,
): Vote['onBehalfOf'] | Fault {
  if (onBehalfOf === undefined || onBehalfOf === null) return signature ? null : onBehalfOf;
  const delegator = people.byId(onBehalfOf.toLowerCase()) ?? people.byName(onBehalfOf);
  if (delegator?.id === caller.id) return invalid('onBehalfOf', 'must name a delegator, not the voter');
  return delegator?.id ?? refuse('not-eligible', `You have no delegated seat of ${onBehalfOf}.`);
}

function sealReason(scope: Scope, reason: string, salt = randomBytes(16).toString('hex')): Vote['reason'] {
  return { digest: reasonDigest(salt, reason), sealed: scope.seal(JSON.stringify({ salt, reason })) };
}

function checkSignature(
  { people, caller, context }: Scope,
  requestId: string,
  { digest, stages, onBehalfOf, decision, reason }: Vote,
  { keyId, signedAt, value }: NonNullable<VoteInput['signature']>,
): NonNullable<Vote['signed']> | Fault {
  if (!digest) return invalid('digest', 'is required for a signed vote');
  if (!stages) return invalid('stages', 'is required for a signed vote');
  const key = people.byId(caller.id)?.keys.find(({ id }) => id === keyId);
  if (key?.algorithm !== 'Ed25519') return refuse('bad-signature', `You have no Ed25519 key ${keyId}.`);

  const statement = voteStatement({
    tenant: context.tenantId,
    request: requestId,
    digest,
    stages,
    voter: caller.id,
    onBehalfOf: onBehalfOf ?? null,
    decision,
    reasonDigest: reason?.digest ?? null,
    signedAt,
  });
  const bytes = Buffer.from(value, 'base64');
  if (!verify(null, statement, publicKeyOf(key), bytes)) {
    const detail = `The signature is not key ${keyId}'s over this vote's statement.`;
    return refuse('bad-signature', detail, { statement: Buffer.from(statement).toString() });
  }
  const { algorithm, publicKey } = key;
  return {
    at: signedAt,
    signature: { attested: false, keyId, algorithm, publicKey, value: bytes.toString('base64') },
  };
}

// Reading a key costs more than checking a signature with it.
const publicKeys = new WeakMap<SigningKey, KeyObject>();

function publicKeyOf(key: SigningKey): KeyObject {
  const parsed =
    publicKeys.get(key) ??
    createPublicKey({ key: Buffer.from(key.publicKey, 'base64'), format: 'der', type: 'spki' });
  publicKeys.set(key, parsed);
  return parsed;
}
