import { randomBytes } from 'node:crypto';
import {
  type Content,
  limits,
  policy,
  type Proposal,
  refuse,
  Refusal,
  type RefusalOf,
} from '@countersign/contracts';
import { People } from '@countersign/planner';
import { type Context, Directory, Services } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { type Revision, revisionOf } from '../domain/authoring.ts';
import { contentOf } from '../domain/content.ts';
import { whyNotAskFor } from '../domain/ownership.ts';
import { Backlog } from '../store/backlog.ts';

export interface Writing {
  readonly id: string;
  readonly revision: number;
  readonly proposal: Proposal;
  readonly groups: Content['groups'];
  readonly draft: boolean;
}

export type PlanRefusal = RefusalOf<typeof policy.planRequest>;

/** Turns a proposal into content and a plan. That takes a call to policy, so it comes before any lock. */
@Injectable()
export class Revisions {
  constructor(
    private readonly services: Services,
    private readonly directory: Directory,
    private readonly backlog: Backlog,
  ) {}

  async write(
    context: Context,
    { id, revision, proposal, groups, draft }: Writing,
  ): Promise<Revision | PlanRefusal> {
    const unowned = whyNotAskFor(proposal.action, context.caller);
    if (unowned) return unowned;

    const requester = context.caller.id;
    const provenance = {
      tenant: context.tenantId,
      request: id,
      revision,
      salt: randomBytes(16).toString('hex'),
      requester,
      groups,
    };
    if (draft) {
      const chain = await this.chainOf(context);
      return revisionOf(contentOf({ ...provenance, chain }, proposal, null), null);
    }

    const backlog = await this.backlog.of(context);
    const internal = context.caller.owns !== undefined;
    const planned = await this.services.call(
      policy.planRequest,
      { requester, proposal, backlog, groups, internal },
      context,
    );
    if (planned instanceof Refusal) return planned;
    return revisionOf(
      contentOf({ ...provenance, chain: planned.chain }, proposal, planned.plan),
      planned.plan,
    );
  }

  /** A draft is not planned, but an agent's managers may see it all the same. */
  private async chainOf(context: Context): Promise<string[]> {
    const directory = await this.directory.of(context);
    const requester = directory.byId(context.caller.id);
    return requester?.kind === 'agent' ? new People(directory.entries).chainOf(requester).chain : [];
  }
}

/** Edits replace fields one by one, and could otherwise build a request that no single body could hold. */
export function checkSize(proposal: Proposal): Refusal<'too-large'> | undefined {
  const bytes = Buffer.byteLength(JSON.stringify(proposal));
  if (bytes <= limits.bodyBytes) return undefined;
  return refuse(
    'too-large',
    `With these changes the request would be ${bytes} bytes, and the limit is ${limits.bodyBytes}.`,
  );
}
