import type { Message } from './message.ts';
import { cut, escapeMarkup, quoted } from './text.ts';

const longestSubject = 150;
const longestPassage = 5000;
const noVote = 'Opening the link, or replying, casts no vote.';

export interface Letter {
  subject: string;
  text: string;
  html: string;
}

export function letterOf(message: Message): Letter {
  // A mail client would decode "=?utf-8?b?…?=" in a title, and show other words than the requester's.
  const subject = cut(message.subject.replaceAll('=?', '= ?'), longestSubject);
  const text = `${plainTextOf(message)}\n${message.asking ? `${noVote}\n` : ''}`;
  return { subject, text, html: htmlOf(message) };
}

/** The link comes before the passages, so that cutting the whole text leaves it in. */
export function plainTextOf({ body, facts, passages, link }: Message): string {
  const parts = [
    body,
    facts.map(([label, text]) => `${`${label}:`.padEnd(14)}${text}`).join('\n'),
    link,
    ...passages.map(([label, text]) => `${label}:\n${quoted(cut(text, longestPassage))}`),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

const styles = {
  page: 'max-width:640px;margin:0 auto;padding:16px;font:15px/1.5 system-ui,sans-serif',
  label: 'padding:2px 16px 2px 0;text-align:left;vertical-align:top;white-space:nowrap',
  words: 'white-space:pre-wrap;overflow-wrap:anywhere',
  button: 'display:inline-block;padding:10px 18px;border-radius:6px;background:#1d4ed8;color:#fff',
  quote: 'margin:0;padding-left:12px;border-left:3px solid #aaa',
};

function htmlOf({ subject, body, facts, passages, link, asking, request }: Message): string {
  const rows = facts.map(
    ([label, text]) =>
      `<tr><th scope="row" style="${styles.label}">${label}</th><td style="${styles.words}">${escapeMarkup(text)}</td></tr>`,
  );
  const quotes = passages.map(
    ([label, text]) =>
      `<h3>${label}</h3><blockquote style="${styles.quote};${styles.words}">${escapeMarkup(cut(text, longestPassage))}</blockquote>`,
  );
  const href = escapeMarkup(link).replaceAll('"', '&quot;');
  return [
    `<!doctype html><html lang="en"><body><div style="${styles.page}">`,
    `<h2>${escapeMarkup(subject)}</h2>`,
    `<p style="${styles.words}">${escapeMarkup(body)}</p>`,
    `<table>${rows.join('\n')}</table>`,
    `<p><a href="${href}" style="${styles.button}">Open ${request ? 'the request' : 'Countersign'}</a></p>`,
    ...quotes,
    asking ? `<p><small>${noVote}</small></p>` : '',
    '</div></body></html>',
  ].join('\n');
}
