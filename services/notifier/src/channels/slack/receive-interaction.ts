import {
  type Answer,
  type Caller,
  type Decision,
  notifier,
  type Output,
  Refusal,
  refuse,
  type SlackSettings,
  voting,
} from '@countersign/contracts';
import { Answers, type Call, type Context, Database, Directory, Log, Services } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { Failure } from '../../domain/outcome.ts';
import { formOf, notificationText } from '../../domain/slack-blocks.ts';
import { type Click, type Memo, readInteraction, type Submission } from '../../domain/slack-interaction.ts';
import { slackMembers } from '../../schema.ts';
import { Setups } from '../../setup/setups.ts';
import { isFromSlack } from '../signatures.ts';
import { slackMessageId } from './adapter.ts';
import { SlackApi } from './api.ts';

type Receive = typeof notifier.receiveSlackInteraction;

/** Slack waits three seconds for the whole answer. */
const replyWithinMs = 2000;

@Controller()
export class ReceiveInteraction {
  constructor(
    private readonly setups: Setups,
    private readonly directory: Directory,
    private readonly database: Database,
    private readonly services: Services,
    private readonly slack: SlackApi,
    private readonly log: Log,
  ) {}

  @Answers(notifier.receiveSlackInteraction)
  async handle(call: Call<Receive>): Promise<Answer<Receive>> {
    const settings = (await this.setups.of(call)).channels.slack;
    if (!settings || !isFromSlack(settings.signingSecret, call.input)) {
      return refuse(
        'unauthenticated',
        "X-Slack-Signature is stale, or is not that of this tenant's Slack app.",
      );
    }
    const interaction = readInteraction(new URLSearchParams(call.input.body).get('payload'));
    if (!interaction) return {};
    if (interaction.team.id !== settings.team.id) {
      return refuse('forbidden', 'This comes from another Slack workspace than the one that was set up.');
    }

    const caller = await this.callerFor(call, interaction.user.id);
    const acting =
      caller instanceof Refusal ? caller : { tenantId: call.tenantId, trace: call.trace, caller };
    if (interaction.type === 'view_submission') return this.onSubmission(acting, interaction);
    const failure = await this.onClick(acting, interaction, settings);
    if (failure instanceof Failure)
      this.log.about(call).warn({ cause: failure.reason }, 'A click got no reply');
    return {};
  }

  private async callerFor(context: Context, slackUser: string): Promise<Caller | Refusal> {
    const [directory, [member]] = await Promise.all([
      this.directory.of(context),
      this.database.read(context, (tx) =>
        tx.db.select().from(slackMembers).where(eq(slackMembers.slackUser, slackUser)),
      ),
    ]);
    if (directory.tenant.suspended) return refuse('forbidden', 'This Countersign tenant is suspended.');
    const person = member && directory.byId(member.principal);
    if (!person?.active)
      return refuse('forbidden', 'Your Slack account is not mapped to an active person in Countersign.');
    return { id: person.id, kind: person.kind, roles: person.roles };
  }

  private async onClick(acting: Context | Refusal, click: Click, settings: SlackSettings): Promise<unknown> {
    const [{ action_id: action, value: ballot }] = click.actions;
    const memo: Memo = { ballot, message: slackMessageId(click.channel.id, click.message.ts) };
    const whisper = (text: string): Promise<unknown> => {
      const fields = {
        channel: click.channel.id,
        user: click.user.id,
        text: notificationText(text),
        parse: 'none',
      };
      return this.slack.call('chat.postEphemeral', fields, settings, AbortSignal.timeout(replyWithinMs));
    };
    if (acting instanceof Refusal) return whisper(acting.detail);

    if (action === 'approve') {
      const refusal = await this.vote(acting, memo, 'approve');
      return whisper(
        refusal ? `Your approval was not counted. ${refusal.detail}` : 'Your approval is recorded.',
      );
    }
    const fields = { trigger_id: click.trigger_id, view: formOf(action, memo) };
    return this.slack.call('views.open', fields, settings, AbortSignal.timeout(replyWithinMs));
  }

  private async onSubmission(acting: Context | Refusal, { view }: Submission): Promise<Output<Receive>> {
    const refusal = acting instanceof Refusal ? acting : await this.submit(acting, view);
    return refusal
      ? { response_action: 'errors', errors: { remark: refusal.detail } }
      : { response_action: 'clear' };
  }

  private async submit(acting: Context, view: Submission['view']): Promise<Refusal | undefined> {
    const memo = view.private_metadata;
    const text = view.state.values.remark.text.value ?? '';
    if (view.callback_id === 'reject') return this.vote(acting, memo, 'reject', text);
    // A signed call verifies again for five minutes, and must not ask twice.
    const once = { idempotencyKey: `slack ${view.id}` };
    const asked = await this.services.call(
      voting.askQuestion,
      { id: memo.ballot.request, text },
      acting,
      once,
    );
    return asked instanceof Refusal ? asked : undefined;
  }

  /** The digest and the stage are those that the message showed, so a late or repeated click reaches no other. */
  private async vote(
    acting: Context,
    memo: Memo,
    decision: Decision,
    reason?: string,
  ): Promise<Refusal | undefined> {
    const { request: id, digest, stage } = memo.ballot;
    const vote = { id, decision, digest, stages: [stage], reason, message: memo.message };
    const voted = await this.services.call(voting.relayVote, { ...vote, channel: 'slack' }, acting);
    return voted instanceof Refusal ? voted : undefined;
  }
}
