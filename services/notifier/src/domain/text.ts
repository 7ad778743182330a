/** In ASCII, because one other character would more than double the cost of a text message. */
const cutMark = ' [cut]';
const graphemes = new Intl.Segmenter();

/** Keeps text within `most` UTF-16 units, the strictest way to count, and never splits a letter. */
export function cut(text: string, most: number): string {
  if (text.length <= most) return text;
  const room = most - cutMark.length;
  const end = graphemes.segment(text.slice(0, most)).containing(room)?.index ?? room;
  return text.slice(0, end) + cutMark;
}

/** A requester's line breaks and direction overrides must not forge the lines around their text. */
export function oneLine(text: string): string {
  return text.replaceAll(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ').trim();
}

/** Keeps line breaks and tabs, and drops the other controls. */
export function severalLines(text: string): string {
  return text
    .replaceAll(/\r\n?|[\p{Zl}\p{Zp}]/gu, '\n')
    .replaceAll(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, '')
    .trim();
}

/** Sets someone's own words apart, so that no line of them passes for the server's. */
export function quoted(text: string): string {
  return text.replaceAll(/^/gm, '> ');
}

/** The three characters that mean something in HTML text and in Slack's markup. */
export function escapeMarkup(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

/** Such as `2030-01-31 17:00 UTC`. */
export function readableTime(time: string): string {
  return `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}
