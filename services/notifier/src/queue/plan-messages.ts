import type { TenantDirectory, Transaction } from '@countersign/runtime';
import type { Draft } from '../domain/draft.ts';
import { type Earlier, History } from '../domain/history.ts';
import { type News, noticesOf } from '../domain/news.ts';
import { recordsFor, route } from '../domain/route.ts';
import type { Setup } from '../domain/setup.ts';
import { readContacts } from '../setup/contacts.ts';

export interface Circumstances {
  setup: Setup;
  directory: TenantDirectory;
  /** By request. */
  requesters: Map<string, string>;
}

/** Who hears of each event and where, and which earlier messages it outdates. */
export async function planMessages(
  tx: Transaction,
  news: News[],
  { setup, directory, requesters }: Circumstances,
): Promise<Draft[]> {
  const histories = await readHistories(tx, [...new Set(news.map(({ subject }) => subject))]);
  const told = news.map((event) => {
    const history = histories.get(event.subject) ?? new History([]);
    const requester = requesters.get(event.subject);
    return { event, history, notices: noticesOf(event, requester, history, directory) };
  });
  const people = new Set(told.flatMap(({ notices }) => notices.flatMap((notice) => notice.people)));
  const contactOf = await readContacts(tx, directory, [...people]);

  return told.flatMap(({ event, history, notices }) => [
    ...history.takeUpdates(event),
    ...recordsFor(event, setup),
    ...notices.flatMap((notice) => route(event, notice, { setup, contactOf, history })),
  ]);
}

async function readHistories(tx: Transaction, requests: string[]): Promise<Map<string, History>> {
  const earlier = await tx.query<Earlier & { request: string }>(
    `select request, channel, occasion, revision, stage, tier, recipient, thread, particulars ->> 'by' as by
     from deliveries
     where request = any($1) and channel <> 'webhook'
       and case when occasion = 'updated' then state = 'pending' and attempts = 0 else state <> 'skipped' or attempts > 0 end
     order by id`,
    [requests],
  );
  const byRequest = Map.groupBy(earlier, ({ request }) => request);
  return new Map(byRequest.entries().map(([request, deliveries]) => [request, new History(deliveries)]));
}
