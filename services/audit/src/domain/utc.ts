const earliestMs = Date.parse('0001-01-01T00:00:00Z');
const latestMs = Date.parse('9999-12-31T23:59:59Z');

/** An RFC 3339 time as Postgres can take it, which has no year 0 and no offset of 16 hours. Microseconds stay. */
export function toUtc(time: string): string {
  const [fraction = ''] = /\.\d{1,6}/.exec(time) ?? [];
  const ms = Math.min(Math.max(Date.parse(time), earliestMs), latestMs);
  return `${new Date(ms).toISOString().slice(0, 19)}${fraction}Z`;
}
