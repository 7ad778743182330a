import { type Answer, Id, type InboxItem, Refusal, voting } from '@countersign/contracts';
import {
  Answers,
  type Call,
  type Context,
  Database,
  Directory,
  readCursor,
  toPage,
} from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { delegatorsOf } from '../domain/delegation.ts';
import { RequestStore } from '../store/request-store.ts';
import { inboxItem } from '../view/inbox-item.ts';

const Position = z.tuple([z.int().min(0).max(100), z.int().min(0).max(8e15), Id]);
/** Priority, deadline and id. */
type Position = z.output<typeof Position>;

/** A delegation's scope can only be checked on each request, so one call looks at no more than this. */
const mostExamined = 5000;

@Controller()
export class ListApprovals {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly store: RequestStore,
  ) {}

  @Answers(voting.listApprovals)
  async handle(call: Call<typeof voting.listApprovals>): Promise<Answer<typeof voting.listApprovals>> {
    const { limit, cursor } = call.input;
    let after = readCursor(cursor, Position);
    if (after instanceof Refusal) return after;
    const holders = [call.caller.id, ...delegatorsOf(await this.directory.of(call), call.caller.id)];

    const found: { position: Position; item: InboxItem }[] = [];
    for (let examined = 0, wanted = limit + 1; ; examined += wanted, wanted = Math.max(wanted, 200)) {
      const positions: Position[] = await this.positions(call, holders, after, wanted);
      const { requests, viewer } = await this.store.read(
        call,
        positions.map(([, , id]) => id),
      );
      const byId = new Map(requests.map((request) => [request.id, request]));
      for (const position of positions) {
        const request = byId.get(position[2]);
        const item = request && found.length <= limit ? inboxItem(request, viewer) : undefined;
        if (item) found.push({ position, item });
      }
      after = positions.at(-1);
      if (!after || found.length > limit || positions.length < wanted) break;
      if (examined >= mostExamined)
        return { items: found.map(({ item }) => item), nextCursor: cursorAt(after) };
    }
    const { items, nextCursor } = toPage(found, limit, ({ position }) => position);
    return { items: items.map(({ item }) => item), nextCursor };
  }

  private async positions(
    context: Context,
    holders: string[],
    after: Position | undefined,
    most: number,
  ): Promise<Position[]> {
    const [priority, deadline, id] = after ?? [];
    const rows = await this.database.read(context, (tx) =>
      tx.query<{ priority: number; deadline: Date; request_id: string }>(
        `select priority, min(deadline) as deadline, request_id from voting.inbox
         where tenant_id = $1 and person = any($2) group by priority, request_id
         having $3::int is null or (priority, min(deadline), request_id) > ($3, $4::timestamptz, $5::uuid)
         order by 1, 2, 3 limit $6`,
        [tx.tenantId, holders, priority, deadline === undefined ? null : new Date(deadline), id, most],
      ),
    );
    return rows.map((row) => [row.priority, row.deadline.getTime(), row.request_id]);
  }
}

function cursorAt(position: Position): string | null {
  return toPage([position, position], 1, (last) => last).nextCursor;
}
