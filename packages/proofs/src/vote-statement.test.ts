import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { reasonDigest, voteStatement } from './vote-statement.ts';

test('a statement is the canonical form of its ten fields, and of nothing else', () => {
  const vote = {
    tenant: 't',
    request: 'r',
    digest: 'd',
    stages: ['p/second', 'p/first'],
    voter: 'v',
    onBehalfOf: null,
    decision: 'approve' as const,
    reasonDigest: null,
    signedAt: '2030-01-01T00:00:00Z',
    channel: 'api',
  };
  expect(new TextDecoder().decode(voteStatement(vote))).toBe(
    '{"decision":"approve","digest":"d","onBehalfOf":null,"reasonDigest":null,"request":"r",' +
      '"signedAt":"2030-01-01T00:00:00Z","stages":["p/second","p/first"],"tenant":"t",' +
      '"type":"countersign.vote.v1","voter":"v"}',
  );
});

test("a reason's digest is that of the salt followed by the reason, in UTF-8", () => {
  expect(reasonDigest('c2FsdA', 'Zu früh')).toBe(createHash('sha256').update('c2FsdAZu früh').digest('hex'));
});
