import { Digest, Id } from '@countersign/contracts';
import { z } from 'zod';

function json<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return z.preprocess((text) => {
    try {
      return JSON.parse(String(text));
    } catch {
      return undefined;
    }
  }, schema);
}

const Ballot = z.object({ request: Id, digest: Digest, stage: z.string() });
const SlackId = z.string().regex(/^[A-Z0-9]{1,40}$/);
const who = { team: z.object({ id: SlackId }), user: z.object({ id: SlackId }) };

/** What travels with a form, from the click that opened it. */
const Memo = z.object({ ballot: Ballot, message: z.string() });
export type Memo = z.output<typeof Memo>;

const Click = z.object({
  ...who,
  type: z.literal('block_actions'),
  trigger_id: z.string(),
  channel: z.object({ id: SlackId }),
  message: z.object({ ts: z.string().regex(/^[\d.]{1,40}$/) }),
  actions: z.tuple([z.object({ action_id: z.enum(['approve', 'reject', 'ask']), value: json(Ballot) })]),
});
export type Click = z.output<typeof Click>;

const Submission = z.object({
  ...who,
  type: z.literal('view_submission'),
  view: z.object({
    id: SlackId,
    callback_id: z.enum(['reject', 'ask']),
    private_metadata: json(Memo),
    state: z.object({
      values: z.object({ remark: z.object({ text: z.object({ value: z.string().nullable() }) }) }),
    }),
  }),
});
export type Submission = z.output<typeof Submission>;

const Interaction = json(z.discriminatedUnion('type', [Click, Submission]));

/** Slack also reports what needs nothing from us, such as a click on a link. That gives `undefined`. */
export function readInteraction(payload: string | null): Click | Submission | undefined {
  return Interaction.safeParse(payload).data;
}
