import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { Timestamp } from '../core/values.ts';

const timer = {
  /** What sort of thing the subject is, so that its owner knows its own timers. */
  kind: z.string(),
  /** Rises with each setting of one timer, since signals may arrive out of order. */
  version: z.int(),
};

/** A thing has one timer, named by the signal's subject. Its owner decides what "due" means. */
export const timerSignals = defineEvents(
  'timer',
  {
    set: {
      summary: "Set a thing's timer, or clear it with a null time. The highest version stands.",
      data: z.object({ ...timer, dueAt: Timestamp.nullable() }),
    },
    fired: {
      summary: 'The timer is due. It may arrive late, twice, or after the timer was set again.',
      data: z.object({ ...timer, dueAt: Timestamp }),
    },
  },
  'signal',
);
