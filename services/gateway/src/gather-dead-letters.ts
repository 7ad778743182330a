import {
  type Answer,
  deadLetterInternals,
  gateway,
  Id,
  nobody,
  Refusal,
  serviceNames,
} from '@countersign/contracts';
import { Answers, type Call, readCursor, Services, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';

type List = typeof gateway.listDeadLetters;
type Replay = typeof gateway.replayDeadLetter;
type Discard = typeof gateway.discardDeadLetter;

/** Each service keeps its own dead letters. An admin sees them as one list. */
@Controller()
export class GatherDeadLetters {
  constructor(private readonly services: Services) {}

  /** With a service down the list is `unavailable`: a partial one would look like good news. */
  @Answers(gateway.listDeadLetters)
  async list(call: Call<List>): Promise<Answer<List>> {
    const { limit, cursor } = call.input;
    const after = readCursor(cursor, Id) ?? nobody;
    if (after instanceof Refusal) return after;

    const lists = await Promise.all(
      serviceNames.map(async (service) => {
        const own = await this.services.call(
          deadLetterInternals(service).list,
          { after, limit: limit + 1 },
          call,
        );
        if (own instanceof Refusal)
          throw new Error(`${service} refused to list its dead letters: ${own.code}`);
        return own.items.map((letter) => ({ ...letter, service }));
      }),
    );
    const oldestFirst = lists.flat().sort((one, other) => (one.id < other.id ? -1 : 1));
    return toPage(oldestFirst, limit, ({ id }) => id);
  }

  @Answers(gateway.replayDeadLetter)
  replay(call: Call<Replay>): Promise<Answer<Replay>> {
    const { service, id } = call.input;
    return this.services.call(deadLetterInternals(service).replay, { id }, call);
  }

  @Answers(gateway.discardDeadLetter)
  discard(call: Call<Discard>): Promise<Answer<Discard>> {
    const { service, id } = call.input;
    return this.services.call(deadLetterInternals(service).discard, { id }, call);
  }
}
