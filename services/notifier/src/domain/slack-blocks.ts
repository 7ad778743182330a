import type { JsonObject } from '@countersign/contracts';
import type { Message } from './message.ts';
import { cut, escapeMarkup } from './text.ts';

const limits = { header: 150, section: 3000, field: 2000, fieldsPerSection: 10, notification: 1000 };

export type SlackAction = 'approve' | 'reject' | 'ask';

/** Slack finds no mention, link or formatting in `plain_text`, so everything that a person wrote goes there. */
export function plain(text: string, most: number = limits.section): JsonObject {
  return { type: 'plain_text', text: cut(text, most) || ' ', emoji: false };
}

/** The `text` of a message is markup, whatever its blocks are. */
export function notificationText(text: string): string {
  return escapeMarkup(cut(text, limits.notification));
}

export function blocksOf(message: Message): JsonObject[] {
  const { subject, body, facts, passages } = message;
  const fields = facts.map(([label, text]) => plain(`${label}\n${text}`, limits.field));
  const groups = Map.groupBy(fields, (_, index) => Math.floor(index / limits.fieldsPerSection));
  return [
    { type: 'header', text: plain(subject, limits.header) },
    { type: 'section', text: plain(body) },
    ...groups.values().map((group) => ({ type: 'section', fields: group })),
    ...passages.flatMap(([label, text]): JsonObject[] => [
      { type: 'section', text: { type: 'mrkdwn', text: `*${label}*` } },
      { type: 'section', text: plain(text) },
    ]),
    footerOf(message),
  ];
}

function footerOf({ asking, link }: Message): JsonObject {
  if (!asking) {
    return {
      type: 'context',
      elements: [{ type: 'mrkdwn', text: `<${escapeMarkup(link)}|Open in Countersign>` }],
    };
  }
  const value = JSON.stringify(asking.ballot);
  const button = (action: SlackAction | 'open', label: string, more: JsonObject): JsonObject => {
    return { type: 'button', action_id: action, text: plain(label), ...more };
  };
  const ask = button('ask', 'Ask', { value });
  const elements = asking.needsSignature
    ? [button('open', 'Sign in the console', { url: link, style: 'primary' }), ask]
    : [
        button('approve', 'Approve', { value, style: 'primary' }),
        button('reject', 'Reject', { value, style: 'danger' }),
        ask,
        button('open', 'Open', { url: link }),
      ];
  return { type: 'actions', elements };
}

const forms = {
  reject: { title: 'Reject the request', label: 'Why do you reject it?', submit: 'Reject' },
  ask: { title: 'Ask the requester', label: 'Your question', submit: 'Ask' },
};

/** The form that asks for a reason or a question. Slack hands `memo` back with the answer. */
export function formOf(action: keyof typeof forms, memo: object): JsonObject {
  const { title, label, submit } = forms[action];
  const element = { type: 'plain_text_input', action_id: 'text', multiline: true };
  return {
    type: 'modal',
    callback_id: action,
    private_metadata: JSON.stringify(memo),
    title: plain(title),
    submit: plain(submit),
    close: plain('Cancel'),
    blocks: [{ type: 'input', block_id: 'remark', label: plain(label), element }],
  };
}
