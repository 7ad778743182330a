import { type Answer, notifier, refuse } from '@countersign/contracts';
import { Answers, type Call, Database, Settings } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, inArray, isNull, or, sql } from 'drizzle-orm';
import { deliveries } from '../schema.ts';
import { Setups } from '../setup/setups.ts';
import { isFromTwilio } from './signatures.ts';
import { statusCallbackUrl } from './sms.ts';

type Report = typeof notifier.reportSmsStatus;

@Controller()
export class ReportSmsStatus {
  constructor(
    private readonly database: Database,
    private readonly setups: Setups,
    private readonly operator: Settings,
  ) {}

  @Answers(notifier.reportSmsStatus)
  async handle(call: Call<Report>): Promise<Answer<Report>> {
    const { id, body, signature } = call.input;
    const { sms } = (await this.setups.of(call)).channels;
    const fields = new URLSearchParams(body);
    const url = statusCallbackUrl(this.operator.publicUrl, call.tenantId, id);
    if (!sms || !isFromTwilio(sms.authToken, url, fields, signature)) {
      return refuse('unauthenticated', "X-Twilio-Signature is not that of this tenant's Twilio account.");
    }

    const [sid = '', status] = ['MessageSid', 'MessageStatus'].map(
      (name) => fields.get(name)?.match(/^\w+$/)?.[0],
    );
    // Statuses come in any order, and only the last kind says anything that sending did not.
    if (status !== 'delivered' && status !== 'undelivered' && status !== 'failed') return {};
    const code = fields.get('ErrorCode')?.match(/^\d+$/)?.[0];
    const ending =
      status === 'delivered'
        ? ({ state: 'delivered', lastError: null } as const)
        : ({
            state: 'failed',
            failedAt: sql`now()`,
            lastError: `Twilio reported it ${status}${code ? `, with the code ${code}` : ''}.`,
          } as const);

    await this.database.transaction(call, (tx) =>
      tx.db
        .update(deliveries)
        .set({ ...ending, messageId: sid, dueAt: null, sentAt: sql`coalesce(sent_at, now())` })
        .where(
          and(
            eq(deliveries.id, id),
            eq(deliveries.channel, 'sms'),
            inArray(deliveries.state, ['pending', 'sent']),
            or(isNull(deliveries.messageId), eq(deliveries.messageId, sid)),
          ),
        ),
    );
    return {};
  }
}
