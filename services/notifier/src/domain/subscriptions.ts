import { type CloudEvent, eventCatalog, invalid, type Refusal } from '@countersign/contracts';
import { matchesGlob } from '@countersign/planner';
import { causedBy, type Draft } from './draft.ts';
import type { Endpoint } from './setup.ts';

const eventNames = eventCatalog().map(({ entity, verb }) => `${entity}.${verb}`);

/** A misspelt filter would otherwise be found only by the silence that follows it. */
export function whyUnmatched(globs: string[]): Refusal<'validation'> | undefined {
  const index = globs.findIndex((glob) => !eventNames.some((name) => matchesGlob(glob, name)));
  return index < 0 ? undefined : invalid(`events[${index}]`, 'matches no event');
}

/** One delivery for each webhook that wants an event. A webhook hears nothing from before it was made. */
export function postsOf(event: CloudEvent, endpoints: Endpoint[]): Draft[] {
  const name = event.type.split('.').slice(1, -1).join('.');
  const time = new Date(event.time);
  const wanting = endpoints.filter(
    ({ events, createdAt }) => createdAt <= time && events.some((glob) => matchesGlob(glob, name)),
  );
  if (wanting.length === 0) return [];
  const body = JSON.stringify(event);
  return wanting.map(({ id }) => ({
    ...causedBy(event),
    channel: 'webhook',
    occasion: 'event',
    lane: id,
    body,
  }));
}
