import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Name, Nothing, pageOf } from '../core/values.ts';

/** The occasions for a message, each of which has a template. */
export const WordedOccasion = z.enum([
  'stage-opened',
  'escalated',
  'reminded',
  'reassigned',
  'stage-closed',
  'settled',
  'overridden',
  'question',
  'answer',
  'decided',
  'finished',
  'delegated',
]);
export type WordedOccasion = z.output<typeof WordedOccasion>;

export const MessageTemplate = z
  .object({
    occasion: WordedOccasion,
    subject: z.string(),
    body: z.string(),
    custom: z.boolean().describe('False for the built-in wording.'),
    placeholders: z.array(z.string()).describe('What may stand between `{{` and `}}`.'),
  })
  .meta({ id: 'MessageTemplate' });
export type MessageTemplate = z.output<typeof MessageTemplate>;

export const templateOperations = defineOperations('notifier', {
  listTemplates: {
    summary: 'The wording of every kind of message.',
    access: 'auditor',
    http: { method: 'GET', path: '/templates' },
    input: Nothing,
    output: pageOf(MessageTemplate),
  },
  putTemplate: {
    summary: "Reword one kind of message. The request's facts and its link always follow the body.",
    access: 'admin',
    http: { method: 'PUT', path: '/templates/{occasion}' },
    input: z.strictObject({
      occasion: WordedOccasion,
      subject: Name,
      body: z.string().max(2000).regex(/\S/, 'must not be blank'),
    }),
    output: MessageTemplate,
  },
  resetTemplate: {
    summary: 'Go back to the built-in wording.',
    access: 'admin',
    http: { method: 'DELETE', path: '/templates/{occasion}', status: 204 },
    input: z.strictObject({ occasion: WordedOccasion }),
    output: Nothing,
  },
});

export const templateEvents = defineEvents('template', {
  changed: {
    summary: 'A template was reworded or reset. The subject is its occasion.',
    data: z.object({ custom: z.boolean() }),
  },
});
