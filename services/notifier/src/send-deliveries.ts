import { Refusal, voting } from '@countersign/contracts';
import {
  type Context,
  Database,
  Directory,
  Services,
  Settings,
  type Sweep,
  Sweeps,
  type TenantDirectory,
} from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { and, eq, inArray, lte, sql } from 'drizzle-orm';
import { approvalLetter, type RequestFacts } from './domain/approval-letter.ts';
import { retryDelayMs } from './domain/retry.ts';
import { Mailer } from './mailer.ts';
import { deliveries, type DeliveryRow } from './schema.ts';

export const noAddress = 'The recipient has no e-mail address.';

const deliveriesAtOnce = 10;
/** Longer than a send can take. If its replica dies, a delivery falls due again after this. */
const claimFor = sql`now() + interval '45 s'`;

type Progress = Partial<DeliveryRow> & { retryInMs?: number };

@Injectable()
export class SendDeliveries {
  private readonly sweep: Sweep;

  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly services: Services,
    private readonly mailer: Mailer,
    private readonly settings: Settings,
    sweeps: Sweeps,
  ) {
    this.sweep = sweeps.start({ table: 'deliveries', everyMs: 2000 }, (context) => this.sendDue(context));
  }

  wake(): void {
    this.sweep.wake();
  }

  private async sendDue(context: Context): Promise<void> {
    // What a letter needs is fetched first, so that another service's outage leaves nothing claimed.
    const due = await this.findDue(context);
    if (due.length === 0) return;
    const ids = [...new Set(due.map(({ request }) => request))];
    const requests = await this.services.call(voting.describeRequests, { ids }, context);
    if (requests instanceof Refusal) throw new Error(`Voting would not describe requests: ${requests.code}`);
    const directory = await this.directory.of(context);

    const claimed = await this.claim(context, due);
    await Promise.all(
      claimed.map(async (delivery) => {
        const request = requests.items.find(({ id }) => id === delivery.request);
        await this.record(context, delivery, await this.send(delivery, request, directory));
      }),
    );
  }

  private async send(
    delivery: DeliveryRow,
    request: RequestFacts | undefined,
    directory: TenantDirectory,
  ): Promise<Progress> {
    const recipient = directory.byId(delivery.recipient);
    if (!recipient?.active) return { state: 'skipped', lastError: 'The recipient has been deactivated.' };
    if (!recipient.email) return { state: 'skipped', lastError: noAddress };
    const nameOf = (id: string): string => directory.byId(id)?.name ?? id;
    const letter = request && approvalLetter(delivery, request, nameOf, this.settings.publicUrl);
    if (!letter) return { state: 'skipped', lastError: 'The stage no longer waits for an answer.' };

    const attempts = delivery.attempts + 1;
    const sent = await this.mailer.send({
      ...letter,
      id: delivery.id,
      thread: request.id,
      to: recipient.email,
    });
    if ('messageId' in sent) return { state: 'sent', attempts, messageId: sent.messageId, lastError: null };
    const retryInMs = sent.permanent ? undefined : retryDelayMs(attempts, Math.random());
    return {
      state: retryInMs === undefined ? 'failed' : 'pending',
      attempts,
      lastError: sent.error,
      retryInMs,
    };
  }

  private findDue(context: Context): Promise<DeliveryRow[]> {
    return this.database.read(context, (tx) =>
      tx.db
        .select()
        .from(deliveries)
        .where(lte(deliveries.dueAt, sql`now()`))
        .orderBy(deliveries.dueAt)
        .limit(deliveriesAtOnce),
    );
  }

  /** Of two replicas that found the same rows, the second sees that they are no longer due. */
  private claim(context: Context, due: DeliveryRow[]): Promise<DeliveryRow[]> {
    const ids = due.map(({ id }) => id);
    return this.database.transaction(context, (tx) =>
      tx.db
        .update(deliveries)
        .set({ dueAt: claimFor })
        .where(and(inArray(deliveries.id, ids), lte(deliveries.dueAt, sql`now()`)))
        .returning(),
    );
  }

  private async record(
    context: Context,
    { id }: DeliveryRow,
    { retryInMs, ...progress }: Progress,
  ): Promise<void> {
    await this.database.transaction(context, (tx) => {
      const dueAt = retryInMs === undefined ? null : new Date(tx.now.getTime() + retryInMs);
      const sentAt = progress.state === 'sent' ? tx.now : null;
      return tx.db
        .update(deliveries)
        .set({ ...progress, dueAt, sentAt })
        .where(eq(deliveries.id, id));
    });
  }
}
