import { type Answer, audit, invalid } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eventOf, readBodies } from '../log/bodies.ts';
import { Growth } from '../log/growth.ts';
import { readFrontier } from '../log/tree.ts';

@Controller()
export class ReadLog {
  constructor(
    private readonly database: Database,
    private readonly growth: Growth,
  ) {}

  @Answers(audit.readLog)
  async handle(call: Call<typeof audit.readLog>): Promise<Answer<typeof audit.readLog>> {
    const { limit, waitMs } = call.input;
    const start = call.input.start ?? (await this.database.read(call, readFrontier)).size;
    const end = start + limit;
    const stretch = await this.growth.until(call, waitMs, () =>
      this.database.read(call, async (tx) => {
        const [{ size }, bodies] = await Promise.all([readFrontier(tx), readBodies(tx, { start, end })]);
        if (start > size) return invalid('start', `must be at most ${size}, the size of the log`);
        if (start === size) return undefined;
        const items = bodies.map((body) => ({ index: body.index, event: eventOf(body) }));
        return { items, next: Math.min(size, end) };
      }),
    );
    return stretch ?? { items: [], next: start };
  }
}
