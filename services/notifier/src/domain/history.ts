import { type DeliveryChannel, type EventDefinition, requestEvents } from '@countersign/contracts';
import { asks, causedBy, type Draft } from './draft.ts';
import type { News } from './news.ts';

/** An earlier delivery about a request. Of the updates, only those that nobody has begun to send matter. */
export type Earlier = Required<
  Pick<Draft, 'channel' | 'occasion' | 'revision' | 'stage' | 'tier' | 'recipient' | 'thread'>
> & { by: string | null };

const { stageOpened, escalated, reassigned, stageClosed, voted, voteDiscounted, revised } = requestEvents;
const { approved, rejected, expired, cancelled, applying, completed, failed, corrected } = requestEvents;

const closing = [stageClosed, revised, approved, rejected, expired, cancelled];
const counting = [...closing, stageOpened, escalated, reassigned, voted, voteDiscounted];

const outdatedBy: Partial<Record<DeliveryChannel, EventDefinition[]>> = {
  pagerduty: closing,
  slack: counting,
  servicenow: [...counting, applying, completed, failed, corrected],
};

/** What has been sent about one request, or waits to be. */
export class History {
  /** The first delivery of each thread that has no update waiting. */
  private readonly threads = new Map<string, Earlier>();
  private readonly asked: Map<string | null, Earlier[]>;

  constructor(earlier: Earlier[]) {
    const waiting = new Set(
      earlier.filter(({ occasion }) => occasion === 'updated').map(({ thread }) => thread),
    );
    for (const delivery of earlier) {
      const { thread } = delivery;
      if (thread && !waiting.has(thread) && !this.threads.has(thread)) this.threads.set(thread, delivery);
    }
    this.asked = Map.groupBy(
      earlier.filter(({ occasion }) => asks(occasion)),
      ({ recipient }) => recipient,
    );
  }

  /** Without a stage, on any. */
  askedOn(revision: number, stage?: string): string[] {
    const matches = (each: Earlier): boolean =>
      each.revision === revision && (!stage || each.stage === stage);
    return [...this.asked].flatMap(([person, deliveries]) =>
      person && deliveries.some(matches) ? [person] : [],
    );
  }

  askedThrough(person: string): string[] {
    return this.asked.get(person)?.map(({ channel }) => channel) ?? [];
  }

  /** An update shows the request as it is when it is sent, so a thread never needs two to wait. */
  takeUpdates(event: News): Draft[] {
    const outdated = [...this.threads].filter(([, first]) => outdates(event, first));
    return outdated.map(([thread, { channel, occasion, revision, stage, tier, recipient, by }]) => {
      this.threads.delete(thread);
      const particulars = { follows: occasion, by: by ?? undefined };
      const place = { revision, stage, tier, recipient, thread };
      return { ...causedBy(event), ...place, channel, occasion: 'updated', particulars };
    });
  }
}

function outdates(event: News, { channel, revision, stage }: Earlier): boolean {
  if (!('revision' in event.data) || !outdatedBy[channel]?.some(({ type }) => type === event.type))
    return false;
  if (channel === 'servicenow') return true;
  if (event.type === revised.type) return revision === event.data.revision - 1;
  return revision === event.data.revision && (!('stage' in event.data) || event.data.stage === stage);
}
