import { z } from 'zod';
import { defineEvents } from './event.ts';
import { refusalCodes } from './refusal.ts';

export const callEvents = defineEvents('call', {
  refused: {
    summary:
      "An authenticated caller's vote, execution or admin call was refused. The subject is its target.",
    data: z.object({ operation: z.string(), code: z.enum(refusalCodes) }),
  },
});
