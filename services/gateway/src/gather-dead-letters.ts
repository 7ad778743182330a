import {
  type Answer,
  deadLetterInternals,
  failedDeliveries,
  gateway,
  Id,
  nobody,
  Refusal,
  refuse,
  serviceNames,
} from '@countersign/contracts';
import { Answers, type Call, readCursor, Services, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';

type List = typeof gateway.listDeadLetters;
type Replay = typeof gateway.replayDeadLetter;
type Discard = typeof gateway.discardDeadLetter;

const sources = [...serviceNames.map((service) => deadLetterInternals(service)), failedDeliveries];

/** Each service keeps its own dead letters, and the notifier its failed deliveries too. An admin sees one list. */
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
      sources.map(async ({ list }) => {
        const { service } = list;
        const own = await this.services.call(list, { after, limit: limit + 1 }, call);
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
    return this.askHolder(call, (source) => this.services.call(source.replay, { id: call.input.id }, call));
  }

  @Answers(gateway.discardDeadLetter)
  discard(call: Call<Discard>): Promise<Answer<Discard>> {
    return this.askHolder(call, (source) => this.services.call(source.discard, { id: call.input.id }, call));
  }

  private async askHolder<Result>(
    { input }: Call<Replay> | Call<Discard>,
    ask: (source: (typeof sources)[number]) => Promise<Result>,
  ): Promise<Result | Refusal<'not-found'>> {
    for (const source of sources.filter(({ list }) => list.service === input.service)) {
      const answer = await ask(source);
      if (!(answer instanceof Refusal && answer.code === 'not-found')) return answer;
    }
    return refuse('not-found', 'There is no such dead letter.');
  }
}
