import { beforeAll, describe, test } from 'vitest';
import { mailLogin, startMailServer } from '../../test/mail-server.ts';
import { Office, only } from '../../test/office.ts';
import { publicUrl, systemWithFakes } from '../../test/world.ts';

beforeAll(systemWithFakes);

const onlyAnn = { approvers: { users: ['ann'] } };

async function open({ onTestFinished }, settings = {}, serverOptions = {}) {
  const [office, server] = await Promise.all([
    Office.open({ stage: onlyAnn }),
    startMailServer(serverOptions),
  ]);
  onTestFinished(() => server.close());
  const { port, ca } = server;
  const working = { host: '127.0.0.1', port, ca, login: mailLogin, from: 'approvals@acme.example' };
  await office.admin.ok('PUT', '/channels/email', { ...working, ...settings });
  return { office, server };
}

describe.concurrent('mail', () => {
  test.for([
    ['starttls', {}],
    ['implicit', { secure: true }],
  ])('goes over %s TLS, as text and HTML, threaded by request', async ([tls, serverOptions], context) => {
    const { expect } = context;
    const { office, server } = await open(context, { tls }, serverOptions);
    const request = await office.submit({ title: 'Zoë 山田 🙂' });
    const [delivery] = await office.ended(1);
    await office.approve(office.ann, request);
    await office.ended(2);

    const [asked, told] = server.received;
    expect(asked).toMatchObject({
      envelope: [office.ann.email],
      secure: true,
      user: mailLogin.username,
      subject: 'Approval needed: Zoë 山田 🙂',
      messageId: delivery.messageId,
      from: { text: '"Countersign" <approvals@acme.example>' },
    });
    for (const part of [asked.text, asked.html]) {
      expect(part).toContain(`${publicUrl}/requests/${request.id}`);
      expect(part).toContain(request.digest);
    }
    expect(told.envelope).toEqual([office.rae.email]);
    const thread = `<${request.id}@countersign.example>`;
    expect([asked.references, told.references, told.inReplyTo]).toEqual([thread, thread, thread]);
  });

  test('a title adds no header, recipient, line or markup', async (context) => {
    const { expect } = context;
    const { office, server } = await open(context);
    const title = '<!channel> <script>x</script>\r\nBcc: eve@acme.example =?utf-8?b?RnJlZQ==?=';
    await office.submit({ title, description: 'Fine.\nDigest:       0000\n<img src=x>' });
    await office.ended(1);
    const mail = only(server.received);
    expect([mail.envelope, mail.bcc]).toEqual([[office.ann.email], undefined]);
    expect(mail.subject).toBe(
      'Approval needed: <!channel> <script>x</script> Bcc: eve@acme.example = ?utf-8?b?RnJlZQ== ?=',
    );
    expect(mail.html).not.toMatch(/<script|<img|<!channel/);
    expect(mail.text.match(/^(Digest|Bcc):/gm)).toEqual(['Digest:']);
  });

  test("a scanner that opens the link changes nothing, and the person's own vote then counts", async ({
    expect,
  }) => {
    const office = await Office.open({ stage: onlyAnn });
    const request = await office.submit();
    const { text, html } = await office.mail(office.ann, 'stage-opened');
    const links = new Set(`${text} ${html}`.match(/https?:\/\/[^\s"]+/g));
    expect([...links]).toEqual([`${publicUrl}/requests/${request.id}`]);

    for (const method of ['GET', 'HEAD']) {
      const page = await fetch(`${office.system.url}/requests/${request.id}`, { method });
      expect([page.status, (await page.text()).includes('invoice')]).toEqual([200, false]);
    }
    expect(await office.read(request)).toMatchObject({ state: 'pending', votes: [] });
    expect((await office.approve(office.ann, request)).state).toBe('approved');
  });

  test.for([
    [451, { state: 'sent', attempts: 2, lastError: null }],
    [550, { state: 'failed', attempts: 1, lastError: 'The mail server answered 550.' }],
  ])('after a %i, a delivery is %j', async ([code, expected], context) => {
    const { expect } = context;
    const { office, server } = await open(context);
    server.refusals.set(office.ann.email, [code]);
    await office.submit();
    expect(await office.ended(1)).toMatchObject([expected]);
  });

  test.for([
    ['a certificate that is not trusted', { ca: undefined }, {}, /not trusted/],
    ['a server without STARTTLS', {}, { disabledCommands: ['STARTTLS'], allowInsecureAuth: true }, /no TLS/],
    ['a wrong password', { login: { ...mailLogin, password: 'wrong' } }, {}, /refused the login/],
  ])('nothing is sent given %s, and a test says why', async ([, settings, serverOptions, why], context) => {
    const { expect } = context;
    const { office, server } = await open(context, settings, serverOptions);
    const tested = await office.admin.ok('POST', '/channels/email/test', { to: 'ann' });
    expect(tested).toMatchObject({ state: 'failed', attempts: 1, lastError: expect.stringMatching(why) });
    expect(server.received).toEqual([]);
  });
});
