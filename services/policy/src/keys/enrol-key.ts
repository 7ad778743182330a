import { type Answer, type Input, invalid, policy, Refusal } from '@countersign/contracts';
import { Answers, type Call, Proposes } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import type { Proposal } from '../governance/approval.ts';
import { Enrolments } from './enrolments.ts';
import { type PublicKey, readPublicKey } from './public-key.ts';

type Enrol = typeof policy.enrolKey;

@Controller()
export class EnrolKey {
  constructor(private readonly enrolments: Enrolments) {}

  @Proposes(policy.enrolKey)
  async propose(call: Call<Enrol>): Promise<Proposal<Enrol>> {
    const key = await keyIn(call.input);
    return key instanceof Refusal ? key : this.enrolments.propose(call, key);
  }

  @Answers(policy.enrolKey)
  async handle(call: Call<Enrol>): Promise<Answer<Enrol>> {
    const key = await keyIn(call.input);
    return key instanceof Refusal ? key : this.enrolments.enrol(call, key, call.input.label);
  }
}

async function keyIn({
  algorithm,
  publicKey,
  credentialId,
}: Input<Enrol>): Promise<PublicKey | Refusal<'validation'>> {
  if (credentialId && algorithm !== 'passkey') return invalid('credentialId', 'is only for a passkey');
  return readPublicKey(algorithm, Buffer.from(publicKey, 'base64'), { credentialId });
}
