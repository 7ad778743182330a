import { createHmac, timingSafeEqual } from 'node:crypto';

const slackToleranceMs = 5 * 60_000;

export function isFromSlack(
  signingSecret: string,
  { body, signature, timestamp = '' }: { body: string; signature?: string; timestamp?: string },
): boolean {
  const fresh =
    /^\d+$/.test(timestamp) && Math.abs(Date.now() - Number(timestamp) * 1000) <= slackToleranceMs;
  const expected = createHmac('sha256', signingSecret).update(`v0:${timestamp}:${body}`).digest('hex');
  return fresh && same(`v0=${expected}`, signature);
}

export function isFromTwilio(
  authToken: string,
  url: string,
  fields: URLSearchParams,
  signature?: string,
): boolean {
  const sorted = new URLSearchParams(fields);
  sorted.sort();
  const signed = url + [...sorted].flat().join('');
  return same(createHmac('sha1', authToken).update(signed).digest('base64'), signature);
}

function same(expected: string, given = ''): boolean {
  const [one, other] = [Buffer.from(expected), Buffer.from(given)];
  return one.length === other.length && timingSafeEqual(one, other);
}
