import type {
  EmailSettings,
  JsonObject,
  NotificationChannel,
  PagerDutySettings,
  ServiceNowSettings,
  SlackSettings,
  SmsSettings,
  WordedOccasion,
} from '@countersign/contracts';
import type { Wording } from './wording.ts';

export interface SettingsByChannel {
  email: EmailSettings;
  slack: SlackSettings & { team: { id: string; name: string } };
  sms: SmsSettings;
  pagerduty: PagerDutySettings;
  servicenow: ServiceNowSettings;
}

export interface Endpoint {
  id: string;
  url: string;
  events: string[];
  secret: string;
  old: { secret: string; until: Date } | undefined;
  createdAt: Date;
}

/** All that a tenant has set up, with its secrets in the clear. */
export interface Setup {
  channels: Partial<SettingsByChannel>;
  webhooks: Endpoint[];
  templates: Partial<Record<WordedOccasion, Wording>>;
}

// What is shown is named, so a secret that is added later stays hidden.
const shown: { [Channel in NotificationChannel]: (settings: SettingsByChannel[Channel]) => JsonObject } = {
  email: ({ host, port, tls, ca = null, login, from, fromName }) => {
    return { host, port, tls, ca, username: login?.username ?? null, from, fromName };
  },
  slack: ({ team, sharedChannel = null }) => ({ team, sharedChannel }),
  sms: ({ accountSid, from }) => ({ accountSid, from }),
  pagerduty: () => ({}),
  servicenow: ({ url, login, table, actions }) => ({ url, username: login.username, table, actions }),
};

export function withoutSecrets<Channel extends NotificationChannel>(
  channel: Channel,
  settings: SettingsByChannel[Channel],
): JsonObject {
  return shown[channel](settings);
}
