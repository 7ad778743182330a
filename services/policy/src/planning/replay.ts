import { setImmediate } from 'node:timers/promises';
import {
  type Answer,
  type Content,
  limits,
  type Plan,
  policy,
  Refusal,
  type Replanned,
  voting,
} from '@countersign/contracts';
import { type Catalogue, type People, replan } from '@countersign/planner';
import { Answers, type Call, Directory, Services } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Catalogues } from '../definitions/catalogues.ts';
import { peopleOf } from '../directory/people.ts';
import { Drafts } from './drafts.ts';

const requestsPerFetch = 50;

interface Comparison {
  people: People;
  active: Catalogue;
  proposed: Catalogue;
}

@Controller()
export class Replay {
  constructor(
    private readonly directory: Directory,
    private readonly catalogues: Catalogues,
    private readonly drafts: Drafts,
    private readonly services: Services,
  ) {}

  /** Stops early, with a cursor, once it has a page of differences or half its time is gone. */
  @Answers(policy.replay)
  async handle(call: Call<typeof policy.replay>): Promise<Answer<typeof policy.replay>> {
    const stopAt = (Date.now() + call.deadline) / 2;
    const active = await this.catalogues.of(call);
    const proposed = await this.drafts.layOver(active, call.input.drafts, call);
    if (proposed instanceof Refusal) return proposed;
    const comparison = { people: peopleOf(await this.directory.of(call)), active, proposed };

    const items: Replanned[] = [];
    let { cursor } = call.input;
    let examined = 0;
    do {
      const limit = Math.min(requestsPerFetch, call.input.limit - examined);
      const page = await this.services.call(voting.listPastRequests, { limit, cursor }, call);
      if (page instanceof Refusal) return page;
      for (const { content, plan } of page.items) {
        const item = compare(content, plan, comparison);
        if (item) items.push(item);
        // Planning never waits, and submits must not queue behind a replay.
        await setImmediate();
      }
      examined += page.items.length;
      cursor = page.nextCursor ?? undefined;
    } while (
      cursor &&
      examined < call.input.limit &&
      items.length < limits.itemsPerPage &&
      Date.now() < stopAt
    );
    return { examined, items, nextCursor: cursor ?? null };
  }
}

/** The time, the backlog and the failure rate are those that the request was planned with. */
function compare(
  content: Content,
  plan: Plan,
  { people, active, proposed }: Comparison,
): Replanned | undefined {
  const requester = people.byId(content.requester);
  if (!requester) throw new Error(`The requester of ${content.request} is not in the directory`);
  const { plannedAt, backlog, risk } = plan;
  const facts = { now: new Date(plannedAt), backlog, failureRate: risk.failureRate };
  const difference = replan({ catalogue: active, people, requester, subject: content, ...facts }, proposed);
  return (
    difference && {
      request: content.request,
      action: content.action,
      title: content.title,
      plannedAt,
      ...difference,
    }
  );
}
