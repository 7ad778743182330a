import { type Answer, audit, type PinnedPerson, policy, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call, type Context, Services, Settings } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { LogKeys } from '../keys/log-keys.ts';

@Controller()
export class GetTrustFile {
  constructor(
    private readonly keys: LogKeys,
    private readonly services: Services,
    private readonly settings: Settings,
  ) {}

  @Answers(audit.getTrustFile)
  handle(call: Call<typeof audit.getTrustFile>): Promise<Answer<typeof audit.getTrustFile>> {
    return this.serverKeys(call);
  }

  @Answers(audit.getPinnedTrustFile)
  async pinned(
    call: Call<typeof audit.getPinnedTrustFile>,
  ): Promise<Answer<typeof audit.getPinnedTrustFile>> {
    const [file, snapshot] = await Promise.all([
      this.serverKeys(call),
      this.services.call(policy.snapshotPlanning, {}, call),
    ]);
    if (file instanceof Refusal) return file;
    if (snapshot instanceof Refusal) return snapshot;
    const definitions = snapshot.definitions.map(({ kind, name, version, checksum, document }) => ({
      kind,
      name,
      version,
      checksum,
      document,
    }));
    return {
      ...file,
      pinned: { at: new Date().toISOString(), people: snapshot.people.map(pinnedPartOf), definitions },
    };
  }

  private async serverKeys(context: Context): Promise<Answer<typeof audit.getTrustFile>> {
    const [logKeys, attestationKeys] = await Promise.all([
      this.keys.published(context),
      this.services.call(voting.listAttestationKeys, {}, context),
    ]);
    if (attestationKeys instanceof Refusal) return attestationKeys;
    const passkeyOrigin = new URL(this.settings.publicUrl).origin;
    return {
      type: 'countersign.trust.v1',
      tenant: context.tenantId,
      ...logKeys,
      ...attestationKeys,
      passkeyOrigin,
    };
  }
}

function pinnedPartOf(person: PinnedPerson): PinnedPerson {
  const { id, name, kind, active, roles, attributes, manager, email, displayName } = person;
  const keys = person.keys.map(({ algorithm, publicKey }) => ({ algorithm, publicKey }));
  return { id, name, kind, active, roles, attributes, manager, email, displayName, keys };
}
