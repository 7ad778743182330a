const dayMs = 86_400_000;

/** How long a published commit can still refill the stream. */
export const outboxMs = 7 * dayMs;

/** Longer than the outbox, so that a message that merely aged out is never taken for a lost one. */
export const streamMs = outboxMs + dayMs;

/** An event can be published again until its outbox row goes, and delivered until the stream drops it. */
export const processedEventMs = outboxMs + streamMs + dayMs;
