import { createHmac, randomUUID } from 'node:crypto';
import { type Actor, eventually, type HttpAnswer } from '@countersign/test-kit';
import { buttonsOf, type SlackMessage, type Workspace } from './fake-slack.ts';
import type { Office } from './office.ts';
import { slack } from './world.ts';

export const memberOf = ({ name }: Pick<Actor, 'name'>): string => `U0${name.toUpperCase()}`;

interface Forgery {
  secret?: string;
  ageSeconds?: number;
  team?: string;
}

/** An office's Slack workspace, and its people's hands on it. */
export class SlackOffice {
  private constructor(
    private readonly office: Office,
    readonly workspace: Workspace,
  ) {}

  /** Sets Slack up, and maps ann and bob. */
  static async connect(office: Office, sharedChannel?: string): Promise<SlackOffice> {
    const workspace = slack.newWorkspace();
    const { botToken, signingSecret } = workspace;
    await office.admin.ok('PUT', '/channels/slack', { botToken, signingSecret, sharedChannel });
    const items = [office.ann, office.bob].map((person) => ({
      principal: person.name,
      slackUser: memberOf(person),
    }));
    await office.admin.ok('POST', '/channels/slack/members', { items });
    return new SlackOffice(office, workspace);
  }

  /** Waits for a message to a person or a channel. What comes back follows that message's updates. */
  messageTo(place: Actor | string, index = 0): Promise<SlackMessage> {
    const channel = typeof place === 'string' ? place : memberOf(place).replace('U', 'D');
    return eventually(`message ${index} is in ${channel}`, () =>
      this.workspace.messages.filter((message) => message.channel === channel).at(index),
    );
  }

  click(
    person: Pick<Actor, 'name'>,
    message: SlackMessage,
    action: string,
    forgery?: Forgery,
  ): Promise<HttpAnswer> {
    const button = buttonsOf(message).find(({ action_id }) => action_id === action);
    if (!button) throw new Error(`The message has no ${action} button`);
    const { channel, ts } = message;
    const click = {
      trigger_id: this.workspace.newTrigger(),
      channel: { id: channel },
      message: { ts },
      actions: [button],
    };
    return this.interact(person, { type: 'block_actions', ...click }, forgery);
  }

  /** Types into the form that opened last. Each call of the result submits that same form. */
  fillIn(person: Actor, value: string): () => Promise<HttpAnswer> {
    const form = this.workspace.forms.at(-1);
    if (!form) throw new Error('No form is open');
    const [{ block_id, element }] = form.blocks;
    const id = `V${randomUUID().replaceAll('-', '').toUpperCase()}`;
    const view = { ...form, id, state: { values: { [block_id]: { [element.action_id]: { value } } } } };
    return () => this.interact(person, { type: 'view_submission', view });
  }

  private interact(person: Pick<Actor, 'name'>, payload: object, forgery: Forgery = {}): Promise<HttpAnswer> {
    const { secret = this.workspace.signingSecret, ageSeconds = 0, team = this.workspace.team } = forgery;
    const whole = { ...payload, team: { id: team }, user: { id: memberOf(person) } };
    const body = new URLSearchParams({ payload: JSON.stringify(whole) }).toString();
    const timestamp = String(Math.floor(Date.now() / 1000) - ageSeconds);
    return this.office.admin.withToken('').send('POST', `/callbacks/slack/${this.office.tenant.id}`, body, {
      'content-type': 'application/x-www-form-urlencoded',
      'x-slack-request-timestamp': timestamp,
      'x-slack-signature': `v0=${createHmac('sha256', secret).update(`v0:${timestamp}:${body}`).digest('hex')}`,
    });
  }
}
