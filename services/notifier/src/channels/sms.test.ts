import { beforeAll, describe, test } from 'vitest';
import { twilioError } from '../../test/fake-twilio.ts';
import { Office, only } from '../../test/office.ts';
import { publicUrl, systemWithFakes, twilio } from '../../test/world.ts';

beforeAll(systemWithFakes);

const phone = '+15005550006';

async function open(from = '+15005550009') {
  const office = await Office.open({
    unlisted: true,
    stage: { approvers: { users: ['ann'] }, channels: ['sms'] },
  });
  const account = twilio.newAccount();
  await office.admin.ok('PATCH', `/principals/${office.ann.id}`, { phone });
  await office.admin.ok('PUT', '/channels/sms', {
    accountSid: account.accountSid,
    authToken: account.authToken,
    from,
  });

  const report = ({ StatusCallback, sid }, more, signer = account) => {
    const fields = { MessageSid: sid, AccountSid: account.accountSid, To: phone, ...more };
    return office.admin
      .withToken('')
      .send(
        'POST',
        StatusCallback.replace(`${publicUrl}/api/v1`, ''),
        new URLSearchParams(fields).toString(),
        {
          'content-type': 'application/x-www-form-urlencoded',
          'x-twilio-signature': signer.signatureOf(StatusCallback, fields),
        },
      );
  };
  return { office, account, report, sms: () => office.ended(1, { channel: 'sms' }) };
}

describe.concurrent('text messages', () => {
  test('one is cut before its link, and is delivered only when Twilio signs that it was', async ({
    expect,
  }) => {
    const { office, account, report, sms } = await open();
    const request = await office.submit({ title: 'Pay & go '.repeat(50) });
    const [delivery] = await sms();
    const message = only(account.messages);
    expect(message).toMatchObject({ To: phone, From: '+15005550009' });
    expect(message.Body).toMatch(
      new RegExp(`^Approval needed: Pay & go .* \\[cut]\n${publicUrl}/requests/${request.id}$`),
    );
    expect(delivery).toMatchObject({ state: 'sent', messageId: message.sid });

    expect((await report(message, { MessageStatus: 'delivered' }, twilio.newAccount())).code).toBe(
      'unauthenticated',
    );
    await report({ ...message, sid: 'SManother' }, { MessageStatus: 'delivered' });
    expect(await sms()).toMatchObject([{ state: 'sent' }]);
    expect((await report(message, { MessageStatus: 'delivered' })).status).toBe(204);
    await report(message, { MessageStatus: 'sent' });
    expect(await sms()).toMatchObject([{ state: 'delivered' }]);
  });

  test('one that the carrier turns away becomes a dead letter, which can be sent again', async ({
    expect,
  }) => {
    const service = `MG${'0'.repeat(32)}`;
    const { office, account, report, sms } = await open(service);
    await office.submit();
    const [{ id }] = await sms();
    expect(only(account.messages).MessagingServiceSid).toBe(service);
    await report(only(account.messages), { MessageStatus: 'undelivered', ErrorCode: '30003' });
    expect(await sms()).toMatchObject([
      { state: 'failed', lastError: 'Twilio reported it undelivered, with the code 30003.' },
    ]);

    await office.admin.ok('POST', `/deliveries/${id}/replay`, {});
    expect(await sms()).toMatchObject([{ state: 'sent', messageId: account.messages[1].sid }]);
  });

  test.for([
    [
      'an opt-out is not retried',
      twilioError(400, 21610),
      { state: 'failed', attempts: 1, lastError: 'Twilio answered 400 with the code 21610.' },
    ],
    ['a 429 is retried', twilioError(429, 20429), { state: 'sent', attempts: 2 }],
  ])('%s', async ([, mishap, expected], { expect }) => {
    const { office, account, sms } = await open();
    account.mishaps.push(mishap);
    await office.submit();
    expect(await sms()).toMatchObject([expected]);
  });
});
