import { limits, Refusal, voting } from '@countersign/contracts';
import {
  type Batch,
  Consumes,
  Database,
  Directory,
  Services,
  type TenantDirectory,
} from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { concernsRequester, isNews, type News } from '../domain/news.ts';
import type { Setup } from '../domain/setup.ts';
import { postsOf } from '../domain/subscriptions.ts';
import { Setups } from '../setup/setups.ts';
import { Dispatcher } from './dispatcher.ts';
import { enqueue } from './enqueue.ts';
import { type Circumstances, planMessages } from './plan-messages.ts';

const addressed = new WeakMap<TenantDirectory, boolean>();

function hasAddresses(directory: TenantDirectory): boolean {
  const found = addressed.get(directory) ?? directory.entries.some(({ email }) => email !== null);
  addressed.set(directory, found);
  return found;
}

/** Turns events into deliveries. For a tenant that can reach nobody, that takes no query and no call. */
@Controller()
export class OnEvents {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly services: Services,
    private readonly setups: Setups,
    private readonly dispatcher: Dispatcher,
  ) {}

  @Consumes({ name: 'deliveries', events: 'all' })
  async handle(batch: Batch): Promise<void> {
    const setup = await this.setups.of(batch);
    const circumstances = await this.circumstancesOf(batch, setup);
    if (!circumstances && setup.webhooks.length === 0) return;
    const posts = new Map(batch.events.map((event) => [event, postsOf(event, setup.webhooks)]));
    const events = batch.events.filter(
      (event) => posts.get(event)?.length || (circumstances && isNews(event)),
    );
    if (events.length === 0) return;

    await this.database.once({ ...batch, events }, async (tx, fresh) => {
      const messages = circumstances ? await planMessages(tx, fresh.filter(isNews), circumstances) : [];
      const drafts = [...fresh.flatMap((event) => posts.get(event) ?? []), ...messages];
      await enqueue(tx, drafts);
      if (drafts.length > 0) tx.afterCommit(() => this.dispatcher.wake());
    });
  }

  /** Undefined where there is nothing to tell, or nobody to tell it to. */
  private async circumstancesOf(batch: Batch, setup: Setup): Promise<Circumstances | undefined> {
    const news = batch.events.filter(isNews);
    if (news.length === 0) return undefined;
    const directory = await this.directory.of(batch);
    if (!hasAddresses(directory) && Object.keys(setup.channels).length === 0) return undefined;
    return { setup, directory, requesters: await this.requestersOf(batch, news) };
  }

  private async requestersOf(batch: Batch, news: News[]): Promise<Map<string, string>> {
    const unknown = [...new Set(news.filter(concernsRequester).map(({ subject }) => subject))];
    const requesters = new Map<string, string>();
    while (unknown.length > 0) {
      const ids = unknown.splice(0, limits.itemsPerPage);
      const described = await this.services.call(voting.describeRequests, { ids }, batch);
      if (described instanceof Refusal)
        throw new Error(`Voting would not describe requests: ${described.code}`);
      for (const { id, requester } of described.items) requesters.set(id, requester);
    }
    return requesters;
  }
}
