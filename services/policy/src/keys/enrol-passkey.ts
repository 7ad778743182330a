import { type Answer, policy, Refusal } from '@countersign/contracts';
import {
  Answers,
  type Call,
  type Context,
  Directory,
  Proposes,
  Sealer,
  Settings,
} from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import type { Proposal } from '../governance/approval.ts';
import { Enrolments } from './enrolments.ts';
import type { PublicKey } from './public-key.ts';

type Enrol = typeof policy.enrolPasskey;
type GetOptions = typeof policy.getPasskeyOptions;

const ceremonyMs = 5 * 60_000;

/** The library is large and seldom needed, so a replica does not load it to start. */
const webauthn = (): Promise<typeof import('./webauthn.ts')> => import('./webauthn.ts');

/** A challenge is its own expiry, sealed for one caller, so any replica can check it and none stores it. */
@Controller()
export class EnrolPasskey {
  constructor(
    private readonly enrolments: Enrolments,
    private readonly directory: Directory,
    private readonly sealer: Sealer,
    private readonly settings: Settings,
  ) {}

  @Answers(policy.getPasskeyOptions)
  async options(call: Call<GetOptions>): Promise<Answer<GetOptions>> {
    const person = (await this.directory.of(call)).byId(call.caller.id);
    if (!person) throw new Error(`The caller ${call.caller.id} is not in the directory`);
    const challenge = this.sealer.seal(Buffer.from(String(Date.now() + ceremonyMs)), purposeOf(call));
    const { creationOptions } = await webauthn();
    return { options: await creationOptions(this.settings.publicUrl, person, challenge, ceremonyMs) };
  }

  @Proposes(policy.enrolPasskey)
  async propose(call: Call<Enrol>): Promise<Proposal<Enrol>> {
    const key = await this.keyIn(call);
    return key instanceof Refusal ? key : this.enrolments.propose(call, key);
  }

  @Answers(policy.enrolPasskey)
  async handle(call: Call<Enrol>): Promise<Answer<Enrol>> {
    const key = await this.keyIn(call);
    return key instanceof Refusal ? key : this.enrolments.enrol(call, key, call.input.label);
  }

  /** An approved call's challenge was checked when it was proposed, which may be days ago. */
  private async keyIn(call: Call<Enrol>): Promise<PublicKey | Refusal<'validation'>> {
    const { registeredKey } = await webauthn();
    return registeredKey(
      this.settings.publicUrl,
      call.input.credential,
      (challenge) => call.approved !== undefined || this.isFresh(call, challenge),
    );
  }

  private isFresh(context: Context, challenge: Buffer): boolean {
    try {
      return Date.now() < Number(this.sealer.open(challenge, purposeOf(context)).toString());
    } catch {
      return false;
    }
  }
}

function purposeOf({ tenantId, caller }: Context): string {
  return `passkey challenge ${tenantId} ${caller.id}`;
}
