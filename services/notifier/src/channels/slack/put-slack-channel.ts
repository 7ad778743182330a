import { type Answer, invalid, notifier, Refusal, refuse } from '@countersign/contracts';
import { Answers, type Call, type ProposedChange, Database, Proposes, whyStale } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Failure } from '../../domain/outcome.ts';
import { type SettingsByChannel, withoutSecrets } from '../../domain/setup.ts';
import { ChannelRows, lockChannel, versionOf } from '../../setup/channel-rows.ts';
import { Setups } from '../../setup/setups.ts';
import { SlackApi, SlackError } from './api.ts';
import { unmap } from './member-rows.ts';

type Put = typeof notifier.putSlackChannel;
type Unusable = Refusal<'validation' | 'unavailable'>;

const checkWithinMs = 10_000;

@Controller()
export class PutSlackChannel {
  constructor(
    private readonly database: Database,
    private readonly rows: ChannelRows,
    private readonly setups: Setups,
    private readonly slack: SlackApi,
  ) {}

  @Proposes(notifier.putSlackChannel)
  async propose(call: Call<Put>): Promise<ProposedChange | Unusable> {
    const settings = await this.withTeam(call);
    if (settings instanceof Refusal) return settings;
    return {
      title: `Connect the Slack workspace ${settings.team.name}`,
      payload: withoutSecrets('slack', settings),
      preview:
        "Whoever knows this app's signing secret can cast attested votes as any person mapped to Slack.",
      resource: { type: 'channel', id: 'slack' },
      replaces: versionOf(await this.database.read(call, (tx) => this.rows.find(tx, 'slack'))),
    };
  }

  @Answers(notifier.putSlackChannel)
  async handle(call: Call<Put>): Promise<Answer<Put>> {
    const settings = await this.withTeam(call);
    if (settings instanceof Refusal) return settings;
    return this.setups.change(call, async (tx) => {
      await lockChannel(tx, 'slack');
      const old = await this.rows.find(tx, 'slack');
      const stale = whyStale(call, versionOf(old));
      if (stale) return stale;
      // A member's id means nothing in another workspace.
      if (old?.settings.team.id !== settings.team.id) await unmap(tx);
      return this.rows.save(tx, 'slack', settings);
    });
  }

  private async withTeam({ input }: Call<Put>): Promise<SettingsByChannel['slack'] | Unusable> {
    const bot = await this.slack.call('auth.test', {}, input, AbortSignal.timeout(checkWithinMs));
    if (bot instanceof SlackError && bot.kind === 'permanent')
      return invalid('botToken', `is refused by Slack: ${bot.code}`);
    if (bot instanceof Failure) return refuse('unavailable', `The token could not be checked. ${bot.reason}`);
    return { ...input, team: { id: bot.team_id, name: bot.team } };
  }
}
