import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { BadSettings, Settings } from '@countersign/runtime';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { createTransport, type SendMailOptions, type Transporter } from 'nodemailer';
import type { Letter } from './domain/approval-letter.ts';

export interface Mail extends Letter {
  /** The same for each attempt, so that a mail client drops a second copy. */
  id: string;
  thread: string;
  to: string;
}

export type Sent = { messageId: string } | { error: string; permanent: boolean };

const timeouts = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 15_000 };

/** Sends over SMTP or, with no server set, writes `.eml` files. */
@Injectable()
export class Mailer implements OnApplicationShutdown {
  private readonly transport: Transporter;
  private readonly folder: string | undefined;

  constructor(private readonly settings: Settings) {
    const { smtpUrl, mailDir } = settings;
    if (!smtpUrl && !mailDir) throw new BadSettings('SMTP_URL or COUNTERSIGN_MAIL_DIR is required.');
    this.folder = smtpUrl ? undefined : mailDir;
    this.transport = smtpUrl
      ? createTransport({ url: smtpUrl, ...timeouts })
      : createTransport({ streamTransport: true, buffer: true, newline: 'windows' });
  }

  async send(mail: Mail): Promise<Sent> {
    try {
      const { messageId, message } = await this.transport.sendMail(this.compose(mail));
      if (this.folder) await keep(this.folder, `${mail.id}.eml`, message);
      return { messageId };
    } catch (error) {
      return failureOf(error);
    }
  }

  onApplicationShutdown(): void {
    this.transport.close();
  }

  private compose({ id, thread, to, subject, text }: Mail): SendMailOptions {
    const domain = new URL(this.settings.publicUrl).hostname;
    return {
      from: this.settings.mailFrom,
      // As an object, so that it is never read as a list of addresses.
      to: { name: '', address: to },
      subject,
      text,
      messageId: `<${id}@${domain}>`,
      references: `<${thread}@${domain}>`,
      headers: { 'Auto-Submitted': 'auto-generated' },
    };
  }
}

async function keep(folder: string, name: string, message: Buffer): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const partial = join(folder, `.${name}.partial`);
  await writeFile(partial, message, { mode: 0o600 });
  await rename(partial, join(folder, name));
}

/** Codes only: a server's own words often repeat the address. */
function failureOf(error: unknown): Sent {
  const { code = 'an unknown error', responseCode }: { code?: string; responseCode?: number } = Object(error);
  if (responseCode === undefined) return { error: `The mail could not be sent: ${code}.`, permanent: false };
  // A refused login is the operator's to fix, and says nothing about this mail.
  const permanent = responseCode >= 500 && code !== 'EAUTH';
  return { error: `The mail server answered ${responseCode}.`, permanent };
}
