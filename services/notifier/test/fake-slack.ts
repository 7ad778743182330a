import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Behaviour, Received } from './loopback.ts';
import { slackFieldFaults } from './public-fields.ts';

const text = (most: number, types = ['plain_text']) =>
  z.object({ type: z.enum(types), text: z.string().min(1).max(most) });
const anyText = (most: number) => text(most, ['plain_text', 'mrkdwn']);

const Button = z.object({
  type: z.literal('button'),
  action_id: z.string().max(255),
  text: text(75),
  value: z.string().max(2000).optional(),
  url: z.url().optional(),
});

/** Block Kit's documented limits. */
const Blocks = z
  .array(
    z.discriminatedUnion('type', [
      z.object({ type: z.literal('header'), text: text(150) }),
      z.object({
        type: z.literal('section'),
        text: anyText(3000).optional(),
        fields: z.array(anyText(2000)).max(10).optional(),
      }),
      z.object({ type: z.literal('actions'), elements: z.array(Button).max(25) }),
      z.object({ type: z.literal('context'), elements: z.array(anyText(3000)).max(10) }),
    ]),
  )
  .max(50);

const Modal = z.object({
  type: z.literal('modal'),
  callback_id: z.string(),
  private_metadata: z.string().max(3000),
  title: text(24),
  submit: text(24),
  close: text(24),
  blocks: z.tuple([
    z.object({
      type: z.literal('input'),
      block_id: z.string(),
      element: z.object({ action_id: z.string() }),
    }),
  ]),
});

export interface SlackMessage {
  channel: string;
  ts: string;
  text: string;
  blocks: z.output<typeof Blocks>;
}

const unique = (prefix: string): string => prefix + randomBytes(8).toString('hex').toUpperCase();
const refuse = (error: string): Behaviour => ({ json: { ok: false, error } });
const succeed = (fields: object = {}): Behaviour => ({ json: { ok: true, ...fields } });

/** One Slack workspace with the app installed. */
export class Workspace {
  readonly botToken = unique('xoxb-');
  readonly signingSecret = unique('secret');
  readonly team = unique('T');
  readonly messages: SlackMessage[] = [];
  readonly whispers: { user: string; text: string }[] = [];
  readonly forms: z.output<typeof Modal>[] = [];
  /** Members' ids, by e-mail address. */
  readonly members = new Map<string, string>();
  /** What the next calls meet, in place of an answer. */
  readonly mishaps: Behaviour[] = [];
  private readonly triggers = new Set<string>();

  newTrigger(): string {
    const trigger = unique('trigger');
    this.triggers.add(trigger);
    return trigger;
  }

  answer({ method: verb, url, body }: Received): Behaviour {
    const method = url.pathname.replace('/api/', '');
    const fields = Object.fromEntries(verb === 'GET' ? url.searchParams : new URLSearchParams(body));
    if (slackFieldFaults(method, Object.keys(fields)).length > 0) return refuse('invalid_arg_name');
    return this.mishaps.shift() ?? this.call(method, fields);
  }

  private call(method: string, fields: Record<string, string>): Behaviour {
    const { channel = '', text: fallback = '', user = '', email = '', trigger_id: trigger = '' } = fields;
    const blocks = Blocks.safeParse(JSON.parse(fields.blocks ?? '[]')).data;
    if (!blocks) return refuse('invalid_blocks');
    switch (method) {
      case 'auth.test':
        return succeed({ team_id: this.team, team: 'Acme' });
      case 'users.lookupByEmail':
        return this.members.has(email)
          ? succeed({ user: { id: this.members.get(email) } })
          : refuse('users_not_found');
      case 'chat.postMessage': {
        // A message to a member lands in their conversation with the app, which has an id of its own.
        const place = {
          channel: channel.replace(/^U/, 'D'),
          ts: `1800000000.${100_000 + this.messages.length}`,
        };
        this.messages.push({ ...place, text: fallback, blocks });
        return succeed(place);
      }
      case 'chat.update': {
        const message = this.messages.find((each) => each.channel === channel && each.ts === fields.ts);
        if (!message) return refuse('message_not_found');
        Object.assign(message, { text: fallback }, fields.blocks && { blocks });
        return succeed({ channel, ts: message.ts });
      }
      case 'chat.postEphemeral':
        this.whispers.push({ user, text: fallback });
        return succeed();
      case 'views.open': {
        const form = Modal.safeParse(JSON.parse(fields.view ?? '{}')).data;
        if (!form) return refuse('invalid_arguments');
        if (!this.triggers.delete(trigger)) return refuse('exchanged_trigger_id');
        this.forms.push(form);
        return succeed();
      }
      default:
        return refuse('unknown_method');
    }
  }
}

export class FakeSlack {
  private readonly workspaces = new Map<string | undefined, Workspace>();

  newWorkspace(): Workspace {
    const workspace = new Workspace();
    this.workspaces.set(`Bearer ${workspace.botToken}`, workspace);
    return workspace;
  }

  answer(request: Received): Behaviour {
    return this.workspaces.get(request.headers.authorization)?.answer(request) ?? refuse('invalid_auth');
  }
}

export function buttonsOf({ blocks }: SlackMessage): z.output<typeof Button>[] {
  return blocks.flatMap((block) => (block.type === 'actions' ? block.elements : []));
}

/** Every piece of text in a message that is of one type. */
export function textsOf({ blocks }: SlackMessage, type = 'plain_text'): string[] {
  return blocks
    .flatMap((block) => {
      if (block.type === 'section') return [block.text, ...(block.fields ?? [])];
      return block.type === 'header' ? [block.text] : block.type === 'context' ? block.elements : [];
    })
    .flatMap((each) => (each?.type === type ? [each.text] : []));
}
