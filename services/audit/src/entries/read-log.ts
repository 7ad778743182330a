import {
  type Answer,
  audit,
  type CloudEvent,
  invalid,
  may,
  type Output,
  Refusal,
  voting,
} from '@countersign/contracts';
import { Answers, type Call, type Context, Database, Services, Unavailable } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eventOf, readBodies } from '../log/bodies.ts';
import { Growth } from '../log/growth.ts';
import { readFrontier } from '../log/tree.ts';

type Stretch = Output<typeof audit.readLog>;

@Controller()
export class ReadLog {
  constructor(
    private readonly database: Database,
    private readonly services: Services,
    private readonly growth: Growth,
  ) {}

  @Answers(audit.readLog)
  async handle(call: Call<typeof audit.readLog>): Promise<Answer<typeof audit.readLog>> {
    const { limit, waitMs } = call.input;
    const start = call.input.start ?? (await this.database.read(call, readFrontier)).size;
    const stretch = await this.growth.until(call, waitMs, () =>
      this.database.read(call, async (tx): Promise<Stretch | Refusal<'validation'> | undefined> => {
        const [{ size }, rows] = await Promise.all([
          readFrontier(tx),
          readBodies(tx, { start, end: start + limit }),
        ]);
        if (start > size) return invalid('start', `must be at most ${size}, the size of the log`);
        if (start === size) return undefined;
        const items = rows.map((body) => ({ index: body.index, event: eventOf(body) }));
        return { items, next: Math.min(size, start + limit) };
      }),
    );
    if (!stretch) return { items: [], next: start };
    if (stretch instanceof Refusal || call.caller.kind === 'internal' || may(call.caller, 'auditor'))
      return stretch;

    const isVisible = await this.visibilityAmong(call, stretch);
    return { ...stretch, items: stretch.items.filter(({ event }) => isVisible(event)) };
  }

  /** An event about a request is for those who can see the request, and any other is for its actor. */
  private async visibilityAmong(
    context: Context,
    { items }: Stretch,
  ): Promise<(event: CloudEvent) => boolean> {
    const requests = [...new Set(items.flatMap(({ event }) => event.requestid ?? []))];
    const answers = await Promise.all(
      requests.map((id) => this.services.call(voting.getRequest, { id }, context)),
    );
    if (answers.some((answer) => answer instanceof Refusal && answer.code === 'unavailable')) {
      throw new Unavailable('Voting cannot say who may see a request');
    }
    const visible = new Set(answers.flatMap((answer) => (answer instanceof Refusal ? [] : answer.id)));
    return ({ requestid, actorid }) => (requestid ? visible.has(requestid) : actorid === context.caller.id);
  }
}
