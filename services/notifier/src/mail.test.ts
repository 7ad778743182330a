import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { eventually, useSystem } from '@countersign/test-kit';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const system = useSystem({ services: ['gateway', 'policy', 'voting', 'escalation-scheduler', 'notifier'] });

/** Each person's address is their name at a domain of the tenant's own. */
async function office(stages, names) {
  const tenant = await system.tenant();
  const people = { bot: await tenant.principal('bot', { kind: 'agent' }) };
  const address = (name) => `${name}@${tenant.id}.example`;
  for (const name of names)
    people[name] = await tenant.principal(name, name === 'unlisted' ? {} : { email: address(name) });
  await tenant.policy('pay', { match: { action: 'pay' }, stages });

  const submit = (title = 'Pay invoice 1234') => people.bot.ok('POST', '/requests', { action: 'pay', title });
  const log = async () => (await tenant.admin.ok('GET', '/deliveries')).items.reverse();
  const settled = (count) =>
    eventually(`${count} deliveries are settled`, async () => {
      const items = await log();
      return items.length === count && items.every(({ state }) => state !== 'pending') && items;
    });
  return { tenant, ...people, address, submit, log, settled };
}

const stage = (name, users, more = {}) => ({ name, approvers: { users }, ...more });

test('with no server set, mail is written as .eml files', async () => {
  const { submit, settled, address } = await office([stage('one', ['ann'])], ['ann']);
  const request = await submit('Zoë 山田 🙂');
  const [delivery] = await settled(1);

  const mail = await simpleParser(await readFile(join(system.mailDir, `${delivery.id}.eml`)));
  expect([mail.to.text, mail.subject, mail.messageId]).toEqual([
    address('ann'),
    'Approval needed: Zoë 山田 🙂',
    delivery.messageId,
  ]);
  expect(mail.text).toContain(request.digest);
});

describe('over SMTP', () => {
  const received = [];
  /** The codes with which the server turns an address away, one for each attempt. */
  const refusals = new Map();
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    onRcptTo({ address }, _, done) {
      const responseCode = refusals.get(address)?.shift();
      done(responseCode && Object.assign(new Error(`Not for ${address}`), { responseCode }));
    },
    onData(stream, { envelope }, done) {
      void simpleParser(stream).then((mail) => {
        received.push({ recipients: envelope.rcptTo.map(({ address }) => address).join(), mail });
        done();
      });
    },
  });
  const mailTo = (address) =>
    received.filter(({ recipients }) => recipients === address).map(({ mail }) => mail);
  const startNotifier = () =>
    system.startService('notifier', { SMTP_URL: `smtp://127.0.0.1:${server.server.address().port}` });

  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    await system.stopService('notifier');
    await startNotifier();
  });
  afterAll(() => new Promise((resolve) => server.close(resolve)));

  test('approvers hear as their stage or tier opens, and the log says who could not be reached', async () => {
    const stages = [
      stage('first', ['ann', 'unlisted'], {
        escalateEarly: true,
        escalate: [{ approvers: { users: ['cfo'] } }],
      }),
      stage('second', ['bob']),
    ];
    const { tenant, submit, settled, address, ann, unlisted, cfo, bob } = await office(stages, [
      'ann',
      'unlisted',
      'cfo',
      'bob',
    ]);
    const { id } = await submit();
    const states = Object.fromEntries((await settled(2)).map(({ recipient, state }) => [recipient, state]));
    expect(states).toEqual({ [ann.id]: 'sent', [unlisted.id]: 'skipped' });

    await tenant.admin.ok('POST', `/requests/${id}/escalate`, { reason: 'Nobody is in.' });
    await expect
      .poll(() => mailTo(address('cfo')).map(({ subject }) => subject))
      .toEqual(['Escalated to you: Pay invoice 1234']);
    expect(mailTo(address('bob'))).toEqual([]);

    await cfo.ok('POST', `/approvals/${id}/approve`);
    await expect
      .poll(async () => (await tenant.admin.ok('GET', `/deliveries?recipient=${bob.id}`)).items)
      .toMatchObject([{ request: id, stage: 'pay/second', tier: 0, state: 'sent', attempts: 1 }]);
  });

  test('a title stays text in the headers', async () => {
    const { submit, settled, address } = await office([stage('one', ['ann'])], ['ann']);
    await submit('Pay\r\nBcc: eve@example.com\r\n\r\n<script>');
    await settled(1);
    const [mail] = mailTo(address('ann'));
    expect([mail.subject, mail.bcc, mail.html]).toEqual([
      'Approval needed: Pay Bcc: eve@example.com <script>',
      undefined,
      false,
    ]);
  });

  test('a passing refusal is retried, and a permanent one is not', async () => {
    const { submit, settled, address, ann, bob } = await office(
      [stage('one', ['ann', 'bob'])],
      ['ann', 'bob'],
    );
    refusals.set(address('ann'), [451]).set(address('bob'), [550]);
    await submit();
    const outcomes = (await settled(2)).map(({ recipient, state, attempts, lastError }) => [
      recipient,
      [state, attempts, lastError],
    ]);
    expect(Object.fromEntries(outcomes)).toEqual({
      [ann.id]: ['sent', 2, null],
      [bob.id]: ['failed', 1, 'The mail server answered 550.'],
    });
  });

  test('after a restart it asks about what still waits, and not about what was decided meanwhile', async () => {
    const { submit, settled, address, ann } = await office([stage('one', ['ann'])], ['ann']);
    await system.stopService('notifier');
    const [decided] = [await submit('Decided'), await submit('Waiting')];
    await ann.ok('POST', `/approvals/${decided.id}/approve`);
    await startNotifier();
    await settled(2);
    expect(mailTo(address('ann')).map(({ subject }) => subject)).toEqual(['Approval needed: Waiting']);
  });
});
