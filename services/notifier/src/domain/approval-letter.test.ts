import { expect, test } from 'vitest';
import { approvalLetter } from './approval-letter.ts';
import { retryDelayMs } from './retry.ts';

const asking = { occasion: 'stage-opened', revision: 1, stage: 'pay/finance' };
const request = {
  id: 'r1',
  state: 'pending',
  revision: 1,
  digest: 'abc',
  action: 'pay',
  title: 'Pay invoice 1234',
  requester: 'bot',
  sponsor: 'ann',
  risk: { score: 42 },
  priority: 'high',
  openStages: [{ id: 'pay/finance', tier: 0, deadline: '2030-01-01T00:00:00Z', waitingOn: [] }],
};
const letter = (changes) =>
  approvalLetter(asking, { ...request, ...changes }, (id) => id.toUpperCase(), 'https://cs.example');

test('a letter says what is asked, by whom and by when', () => {
  expect(letter({}).subject).toBe('Approval needed: Pay invoice 1234');
  expect(letter({}).text.split('\n').slice(2, 10)).toEqual([
    'Title:    Pay invoice 1234',
    'Action:   pay',
    'From:     BOT, an agent of ANN',
    'Stage:    pay/finance',
    'Priority: high',
    'Risk:     42 of 100',
    'Deadline: 2030-01-01T00:00:00Z',
    'Digest:   abc',
  ]);
});

test.for([[{ state: 'approved' }], [{ revision: 2 }], [{ openStages: [] }]])(
  'nobody is asked once %j',
  ([changes]) => {
    expect(letter(changes)).toBeUndefined();
  },
);

test('a title cannot forge a line, and a long one is cut and marked in the subject', () => {
  expect(letter({ title: 'Pay\r\nRisk:\u202e 0' }).text).toContain('Title:    Pay Risk:  0\n');
  expect(letter({ title: '🙂'.repeat(200) }).subject).toBe(`Approval needed: ${'🙂'.repeat(119)}…`);
});

test('retries start within seconds, back off to ten minutes, and end', () => {
  expect([retryDelayMs(1, 0), retryDelayMs(1, 1), retryDelayMs(3, 1)]).toEqual([1000, 2000, 8000]);
  expect([retryDelayMs(199, 1), retryDelayMs(200, 1)]).toEqual([600_000, undefined]);
});
