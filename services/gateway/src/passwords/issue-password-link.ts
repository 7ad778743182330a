import {
  type Answer,
  type DirectoryEntry,
  durationMs,
  fact,
  gateway,
  invalid,
  passwordEvents,
  Refusal,
  type RefusalOf,
} from '@countersign/contracts';
import {
  Answers,
  type Call,
  type ProposedChange,
  Database,
  Directory,
  Proposes,
  Settings,
  whyStale,
} from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { findGrantee, findRecipient, standingOf, versionOf } from '../credentials/grants.ts';
import { hashOf, mintSecret } from '../credentials/secret.ts';
import { setPasswordPath } from '../http/pages.ts';
import { passwordLinks } from '../schema.ts';

type Issue = typeof gateway.issuePasswordLink;

@Controller()
export class IssuePasswordLink {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly settings: Settings,
  ) {}

  @Answers(gateway.issuePasswordLink)
  async handle(call: Call<Issue>): Promise<Answer<Issue>> {
    const person = await this.findPerson(call);
    if (person instanceof Refusal) return person;
    const stale = whyStale(call, versionOf(person));
    if (stale) return stale;

    const secret = mintSecret('link', call.tenantId);
    // A browser sends no fragment, so the secret reaches no proxy's log and no GET can use it up.
    const url = `${this.settings.publicUrl}${setPasswordPath}#${secret}`;
    return this.database.transaction(call, async (tx) => {
      const link = {
        hash: hashOf(secret),
        expiresAt: new Date(tx.now.getTime() + durationMs(call.input.expiresIn)),
      };
      await tx.db
        .insert(passwordLinks)
        .values({ tenantId: tx.tenantId, principalId: person.id, ...link })
        .onConflictDoUpdate({ target: [passwordLinks.tenantId, passwordLinks.principalId], set: link });
      const expiresAt = link.expiresAt.toISOString();
      tx.emit(fact(passwordEvents.linkIssued, person.id, { expiresAt }));
      return tx.answer({ principalId: person.id, expiresAt, url });
    });
  }

  @Proposes(gateway.issuePasswordLink)
  async propose(call: Call<Issue>): Promise<ProposedChange | RefusalOf<Issue>> {
    const person = await this.findPerson(call);
    if (person instanceof Refusal) return person;
    const recipient = findRecipient(await this.directory.of(call), call.input.recipient ?? call.caller.id);
    if (recipient instanceof Refusal) return recipient;

    const { expiresIn } = call.input;
    return {
      title: `Issue a link that sets the password of ${person.name}`,
      payload: { credential: 'password-link', principal: standingOf(person), expiresIn },
      resource: { type: 'principal', id: person.id },
      replaces: versionOf(person),
      recipient,
    };
  }

  private async findPerson(call: Call<Issue>): Promise<DirectoryEntry | Refusal<'not-found' | 'validation'>> {
    const principal = findGrantee(await this.directory.of(call), call.input.id);
    if (principal instanceof Refusal || principal.kind === 'human') return principal;
    return invalid('id', 'must be a person: an agent or a service uses a token');
  }
}
