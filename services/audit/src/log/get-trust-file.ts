import { type Answer, audit } from '@countersign/contracts';
import { Answers, type Call, Sealer } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { LogKeys } from './log-keys.ts';

@Controller()
export class GetTrustFile {
  constructor(
    private readonly keys: LogKeys,
    private readonly sealer: Sealer,
  ) {}

  @Answers(audit.getTrustFile)
  async handle(call: Call<typeof audit.getTrustFile>): Promise<Answer<typeof audit.getTrustFile>> {
    const { verifierKey } = await this.keys.of(call);
    const { publicKey } = this.sealer.attestationKey(call.tenantId);
    return {
      type: 'countersign.trust.v1',
      tenant: call.tenantId,
      logKey: verifierKey,
      attestationKey: publicKey.export({ format: 'der', type: 'spki' }).toString('base64'),
    };
  }
}
