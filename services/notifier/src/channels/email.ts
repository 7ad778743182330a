import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { addAbortSignal } from 'node:stream';
import type { EmailSettings } from '@countersign/contracts';
import { BadSettings, Egress, Settings } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { createTransport, type SendMailOptions } from 'nodemailer';
import { letterOf } from '../domain/letter.ts';
import { Failure, type Outcome, Skipped } from '../domain/outcome.ts';
import { noAddress } from '../domain/reach.ts';
import type { Adapter, Parcel } from './adapter.ts';
import { connectionFailure } from './http.ts';

const timeouts = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 15_000 };

/** Sends through the tenant's SMTP server, or else the operator's, or else writes `.eml` files. */
@Injectable()
export class EmailAdapter implements Adapter<EmailSettings | undefined> {
  private readonly sendAsOperator: (id: string, mail: SendMailOptions) => Promise<unknown>;

  constructor(
    private readonly operator: Settings,
    private readonly egress: Egress,
  ) {
    const { smtpUrl, mailDir } = operator;
    if (smtpUrl) {
      const transport = createTransport({ url: smtpUrl, ...timeouts });
      this.sendAsOperator = (_, mail) => transport.sendMail(mail);
    } else if (mailDir) this.sendAsOperator = (id, mail) => keep(mailDir, `${id}.eml`, mail);
    else throw new BadSettings('SMTP_URL or COUNTERSIGN_MAIL_DIR is required.');
  }

  async send({
    id,
    settings,
    content,
    recipient,
    signal,
  }: Parcel<EmailSettings | undefined>): Promise<Outcome> {
    if (!recipient?.email) return new Skipped(noAddress.email);
    const domain = new URL(this.operator.publicUrl).hostname;
    const messageId = `<${id}@${domain}>`;
    const thread = content.request && `<${content.request.id}@${domain}>`;
    const mail: SendMailOptions = {
      ...letterOf(content),
      from: settings ? { name: settings.fromName, address: settings.from } : this.operator.mailFrom,
      // As an object, so that it is never read as a list of addresses.
      to: { name: '', address: recipient.email },
      messageId,
      inReplyTo: thread,
      references: thread,
      headers: { 'Auto-Submitted': 'auto-generated' },
    };
    try {
      await (settings ? this.sendAsTenant(settings, mail, signal) : this.sendAsOperator(id, mail));
      return { messageId };
    } catch (error) {
      return failureOf(error);
    }
  }

  private async sendAsTenant(
    settings: EmailSettings,
    mail: SendMailOptions,
    signal: AbortSignal,
  ): Promise<void> {
    const { host, port, tls, ca, login } = settings;
    const connection = await this.egress.connect(host, port);
    // Nodemailer reports a broken connection itself, but does not listen at every moment.
    addAbortSignal(signal, connection).on('error', () => undefined);
    const transport = createTransport({
      ...timeouts,
      connection,
      host,
      port,
      secure: tls === 'implicit',
      requireTLS: true,
      tls: { ca, host },
      auth: login && { user: login.username, pass: login.password },
    });
    await transport.sendMail(mail).finally(() => connection.destroy());
  }
}

async function keep(folder: string, name: string, mail: SendMailOptions): Promise<void> {
  const writer = createTransport({ streamTransport: true, buffer: true, newline: 'windows' });
  const { message } = await writer.sendMail(mail);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const partial = join(folder, `.${name}.partial`);
  await writeFile(partial, message, { mode: 0o600 });
  await rename(partial, join(folder, name));
}

function failureOf(error: unknown): Failure {
  const {
    code,
    responseCode,
    message = '',
  }: { code?: string; responseCode?: number; message?: string } = Object(error);
  // These say nothing about this mail, which can go once the server or its settings are put right.
  if (code === 'EAUTH') return new Failure('down', 'The mail server refused the login.');
  if (code === 'ETLS' || (responseCode === undefined && /certificate|\bssl\b/i.test(message))) {
    return new Failure('down', 'The mail server offered no TLS, or a certificate that is not trusted.');
  }
  if (responseCode === undefined) return connectionFailure('The mail server', error);
  const kind = responseCode >= 500 ? 'permanent' : responseCode === 421 ? 'down' : 'passing';
  return new Failure(kind, `The mail server answered ${responseCode}.`);
}
