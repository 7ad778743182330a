import {
  type Answer,
  type DeadLetterInternals,
  deadLetterEvents,
  fact,
  type Output,
  refuse,
} from '@countersign/contracts';
import type { Call, Context } from '../context.ts';
import { newId } from '../ids.ts';
import type { Database } from '../storage/database.ts';

interface Letter {
  consumer: string;
  subject: string;
  message: Uint8Array;
  reason: string;
  attempts: number;
}

type List = DeadLetterInternals['list'];
type Discard = DeadLetterInternals['discard'];

/** Events that a consumer kept failing on. They stay until an admin replays or discards them. */
export class DeadLetters {
  constructor(private readonly database: Database) {}

  async add(context: Context, { consumer, subject, message, reason, attempts }: Letter): Promise<void> {
    await this.database.transaction(context, (tx) =>
      tx.query(
        `insert into ${tx.schema}.dead_letters (tenant_id, id, consumer, subject, message, reason, attempts, failed_at)
         values ($1, $2, $3, $4, $5, $6, $7, now())`,
        [tx.tenantId, newId(), consumer, subject, message, reason.replaceAll('\0', ''), attempts],
      ),
    );
  }

  async find(context: Context, id: string): Promise<Letter | undefined> {
    const [letter] = await this.database.read(context, (tx) =>
      tx.query<Letter>(`select * from ${tx.schema}.dead_letters where tenant_id = $1 and id = $2`, [
        tx.tenantId,
        id,
      ]),
    );
    return letter;
  }

  async list(call: Call<List>): Promise<Output<List>> {
    const rows = await this.database.read(call, (tx) =>
      tx.query<Letter & { id: string; failed_at: Date }>(
        `select * from ${tx.schema}.dead_letters where tenant_id = $1 and id > $2 order by id limit $3`,
        [tx.tenantId, call.input.after, call.input.limit],
      ),
    );
    const items = rows.map(({ id, consumer, subject, message, reason, attempts, failed_at }) => {
      const text = new TextDecoder().decode(message);
      return { id, consumer, subject, message: text, reason, attempts, failedAt: failed_at.toISOString() };
    });
    return { items };
  }

  discard(call: Call<Discard>): Promise<Answer<Discard>> {
    return this.remove(call, call.input.id, 'discarded');
  }

  remove(context: Context, id: string, how: 'replayed' | 'discarded'): Promise<Answer<Discard>> {
    return this.database.transaction(context, async (tx) => {
      const [letter] = await tx.query<Pick<Letter, 'consumer'>>(
        `delete from ${tx.schema}.dead_letters where tenant_id = $1 and id = $2 returning consumer`,
        [tx.tenantId, id],
      );
      if (!letter) return refuse('not-found', 'There is no such dead letter.');
      tx.emit(fact(deadLetterEvents[how], id, letter));
      return {};
    });
  }
}
