import { type Caller, nobody, Refusal, type RequestView, voting } from '@countersign/contracts';
import { type Context, Sealer, Services, Settings, type TenantDirectory } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { compose, type Errand } from '../domain/compose.ts';
import type { Message } from '../domain/message.ts';
import { Skipped } from '../domain/outcome.ts';
import type { Setup } from '../domain/setup.ts';

/** What is addressed to no one person, such as an alert, shows what an auditor would see. */
const onlooker: Caller = { id: nobody, kind: 'service', roles: ['auditor'] };
const readWithinMs = 5000;

/** Gathers what a message says at the moment of sending, so that a retry never carries stale news. */
@Injectable()
export class Composer {
  constructor(
    private readonly services: Services,
    private readonly sealer: Sealer,
    private readonly operator: Settings,
  ) {}

  async compose(
    context: Context,
    errand: Errand,
    directory: TenantDirectory,
    setup: Setup,
  ): Promise<Message | Skipped> {
    const reader = readerOf(errand, directory);
    // A message that was sent to someone who has since left still loses its buttons.
    if (!reader && errand.occasion !== 'updated') return new Skipped('The recipient has been deactivated.');

    const { by, remark } = errand.particulars ?? {};
    const author = by === undefined ? undefined : directory.byId(by);
    return compose(errand, {
      request:
        reader && errand.request
          ? await this.read(errand.request, { ...context, caller: reader })
          : undefined,
      remark: author && remark ? this.sealer.openFor(context.tenantId, author, remark) : null,
      nameOf: (id) => directory.byId(id)?.displayName ?? directory.byId(id)?.name ?? id,
      templates: setup.templates,
      publicUrl: this.operator.publicUrl,
    });
  }

  /** It is read as the recipient, so a message holds nothing that they could not read for themselves. */
  private async read(id: string, context: Context): Promise<RequestView | undefined> {
    const request = await this.services.call(voting.getRequest, { id }, context, { timeoutMs: readWithinMs });
    if (!(request instanceof Refusal)) return request;
    if (request.code === 'not-found') return undefined;
    throw new Error(`Voting would not show a request: ${request.code}`);
  }
}

function readerOf({ recipient }: Errand, directory: TenantDirectory): Caller | undefined {
  if (recipient === null) return onlooker;
  const person = directory.byId(recipient);
  return person?.active ? { id: person.id, kind: person.kind, roles: person.roles } : undefined;
}
