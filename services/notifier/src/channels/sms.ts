import { apiPrefix, type SmsSettings } from '@countersign/contracts';
import { Settings } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Failure, type Outcome, Skipped } from '../domain/outcome.ts';
import { noAddress } from '../domain/reach.ts';
import { cut } from '../domain/text.ts';
import type { Adapter, Parcel } from './adapter.ts';
import { basicAuthorization, exchange } from './http.ts';

/** With the link, about two segments. Twilio would take 1,600 characters, and charge for each 153. */
const longestSubject = 200;

const Queued = z.object({ sid: z.string().regex(/^\w{1,64}$/) });
const Refused = z.object({ code: z.int() });

/** It names the delivery, because a status may arrive before the message's SID has been recorded. */
export function statusCallbackUrl(publicUrl: string, tenantId: string, deliveryId: string): string {
  return `${publicUrl}${apiPrefix}/callbacks/twilio/${tenantId}/${deliveryId}`;
}

@Injectable()
export class SmsAdapter implements Adapter<SmsSettings> {
  constructor(private readonly operator: Settings) {}

  async send({ context, id, settings, content, recipient, signal }: Parcel<SmsSettings>): Promise<Outcome> {
    if (!recipient?.phone) return new Skipped(noAddress.sms);
    const { accountSid, authToken, from } = settings;
    const { twilioUrl, publicUrl } = this.operator;
    const body = new URLSearchParams({
      To: recipient.phone,
      [from.startsWith('MG') ? 'MessagingServiceSid' : 'From']: from,
      Body: `${cut(content.subject, longestSubject)}\n${content.link}`,
    });
    // Twilio refuses a whole message whose callback it could never reach.
    if (new URL(publicUrl).hostname !== 'localhost') {
      body.set('StatusCallback', statusCallbackUrl(publicUrl, context.tenantId, id));
    }

    const reply = await exchange(
      'Twilio',
      fetch(`${twilioUrl}/2010-04-01/Accounts/${accountSid}/Messages.json`, {
        method: 'POST',
        headers: { authorization: basicAuthorization(accountSid, authToken) },
        body,
        redirect: 'manual',
        signal,
      }),
    );
    if (reply instanceof Failure) return reply;
    if (!reply.ok) return reply.failure(Refused.safeParse(reply.json).data?.code);
    return { messageId: Queued.safeParse(reply.json).data?.sid ?? null };
  }
}
