import { type CloudEvent, leaseEvents, may, Refusal, voting } from '@countersign/contracts';
import { type Context, Directory, Services, Unavailable } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';

const leaseTypes = new Set<string>(Object.values(leaseEvents).map(({ type }) => type));

function holderOf({ type, data }: CloudEvent): string | undefined {
  return leaseTypes.has(type) ? (data as { holder: string }).holder : undefined;
}

/** An event is for auditors, for whoever may see its request, and for its lease's holder. */
@Injectable()
export class Visibility {
  constructor(
    private readonly directory: Directory,
    private readonly services: Services,
  ) {}

  /** Judged as things stand now, so a role that was withdrawn during a wait counts for nothing. */
  async keep<Item extends { event: CloudEvent }>(context: Context, items: Item[]): Promise<Item[]> {
    if (items.length === 0) return items;
    const principal = (await this.directory.of(context)).byId(context.caller.id);
    if (!principal?.active) return [];
    const roles = context.caller.roles.filter((role) => principal.roles.includes(role));
    const caller = { ...context.caller, roles };
    if (may(caller, 'auditor')) return items;

    const ids = [...new Set(items.flatMap(({ event }) => event.requestid ?? []))];
    const visible = new Set<string | undefined>(await this.visibleRequests({ ...context, caller }, ids));
    return items.filter(({ event }) => visible.has(event.requestid) || holderOf(event) === caller.id);
  }

  private async visibleRequests(context: Context, ids: string[]): Promise<string[]> {
    if (ids.length === 0) return ids;
    const answer = await this.services.call(voting.keepVisible, { ids }, context);
    if (answer instanceof Refusal) throw new Unavailable(`Voting cannot say who sees what: ${answer.detail}`);
    return answer.ids;
  }
}
