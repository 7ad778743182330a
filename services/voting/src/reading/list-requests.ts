import { type Answer, invalid, Refusal, type RequestView, voting } from '@countersign/contracts';
import {
  Answers,
  type Call,
  type Context,
  Database,
  Directory,
  followIndexes,
  Sealer,
} from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, desc, inArray, lt, type SQL } from 'drizzle-orm';
import { requests } from '../schema.ts';
import { RequestStore } from '../store/request-store.ts';
import { viewOf } from '../view/request-view.ts';
import { inKnownZone, matching } from './filters.ts';
import { perhapsVisible } from './visibility.ts';

/** Some candidates turn out to be hidden from the caller. One call gives up on filling its page after these. */
const mostExamined = 2000;
const examinedAtOnce = 200;

@Controller()
export class ListRequests {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly store: RequestStore,
    private readonly sealer: Sealer,
  ) {}

  /** Ids rise with time and never change, so paging by id repeats and skips nothing while requests go on. */
  @Answers(voting.listRequests)
  async handle(call: Call<typeof voting.listRequests>): Promise<Answer<typeof voting.listRequests>> {
    const { state: states, limit, cursor } = call.input;
    let below = cursor === undefined ? undefined : this.openCursor(call, cursor);
    if (below instanceof Refusal) return below;
    const people = await this.directory.of(call);
    const filters = matching(call.input, people);
    if (filters instanceof Refusal) return filters;
    const condition = and(
      filters,
      states && inArray(requests.state, states),
      perhapsVisible(call.caller, people),
    );

    const items: RequestView[] = [];
    for (let examined = 0, wanted = limit + 1; examined < mostExamined; wanted = examinedAtOnce) {
      const ids: string[] | Refusal<'validation'> = await inKnownZone(
        this.candidates(call, condition, below, wanted),
      );
      if (ids instanceof Refusal) return ids;
      const { requests: visible, viewer } = await this.store.read(call, ids);
      // Reading brings a request up to date, which can take it out of the state that it was found in.
      for (const request of visible.filter(({ state }) => states?.includes(state) ?? true)) {
        if (items.length === limit) return { items, nextCursor: this.sealCursor(call, items.at(-1)?.id) };
        items.push(viewOf(request, viewer));
      }
      if (ids.length < wanted) return { items, nextCursor: null };
      examined += ids.length;
      below = ids.at(-1);
    }
    return { items, nextCursor: this.sealCursor(call, below) };
  }

  private async candidates(
    call: Call<typeof voting.listRequests>,
    condition: SQL | undefined,
    below: string | undefined,
    most: number,
  ): Promise<string[]> {
    const rows = await this.database.read(call, async (tx) => {
      // Only a range of submission times has an index that is worth a sort.
      if (!(call.input.from ?? call.input.to)) await followIndexes(tx);
      return tx.db
        .select({ id: requests.id })
        .from(requests)
        .where(and(condition, below === undefined ? undefined : lt(requests.id, below)))
        .orderBy(desc(requests.id))
        .limit(most);
    });
    return rows.map(({ id }) => id);
  }

  /** Sealed, because it may name a request that matches the filters and that the caller may not know of. */
  private sealCursor({ tenantId }: Context, id: string | undefined): string | null {
    return id ? this.sealer.seal(Buffer.from(id), `search ${tenantId}`).toString('base64url') : null;
  }

  private openCursor({ tenantId }: Context, cursor: string): string | Refusal<'validation'> {
    try {
      return this.sealer.open(Buffer.from(cursor, 'base64url'), `search ${tenantId}`).toString();
    } catch {
      return invalid('cursor', 'is not one that this list gave');
    }
  }
}
