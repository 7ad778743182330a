import { createHmac, randomBytes } from 'node:crypto';
import { basicLogin, type Behaviour, type Received } from './loopback.ts';
import { twilioFieldFaults } from './public-fields.ts';

const hex = (): string => randomBytes(16).toString('hex');

export function twilioError(status: number, code: number, headers?: Record<string, string>): Behaviour {
  return { status, headers, json: { code, message: 'The number +15005550001 is at fault', status } };
}

export class TwilioAccount {
  readonly accountSid = `AC${hex()}`;
  readonly authToken = hex();
  readonly messages: Record<string, string>[] = [];
  /** What the next calls meet, in place of an answer. */
  readonly mishaps: Behaviour[] = [];

  answer({ url, headers, body }: Received): Behaviour {
    if (url.pathname !== `/2010-04-01/Accounts/${this.accountSid}/Messages.json`)
      return twilioError(404, 20404);
    const isForm = headers['content-type']?.startsWith('application/x-www-form-urlencoded');
    const fields = Object.fromEntries(new URLSearchParams(isForm ? body : ''));
    if (twilioFieldFaults(Object.keys(fields)).length > 0) return twilioError(400, 20001);
    if (!/^\+\d+$/.test(fields.To ?? '')) return twilioError(400, 21211);
    if ((fields.Body ?? '').length > 1600) return twilioError(400, 21617);
    const mishap = this.mishaps.shift();
    if (mishap) return mishap;

    const sid = `SM${hex()}`;
    this.messages.push({ ...fields, sid });
    return { status: 201, json: { sid, status: 'queued' } };
  }

  signatureOf(url: string, fields: Record<string, string>): string {
    const names = Object.keys(fields).toSorted();
    const signed = names.reduce((text, name) => text + name + fields[name], url);
    return createHmac('sha1', this.authToken).update(signed).digest('base64');
  }
}

export class FakeTwilio {
  private readonly accounts = new Map<string, TwilioAccount>();

  newAccount(): TwilioAccount {
    const account = new TwilioAccount();
    this.accounts.set(`${account.accountSid}:${account.authToken}`, account);
    return account;
  }

  answer(request: Received): Behaviour {
    return this.accounts.get(basicLogin(request))?.answer(request) ?? twilioError(401, 20003);
  }
}
