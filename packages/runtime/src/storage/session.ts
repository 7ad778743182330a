import { drizzle, type NodePgDatabase } from 'drizzle-orm/node-postgres';
import type { PoolClient, QueryConfig, QueryResult } from 'pg';

export const tenantSetting = 'countersign.tenant';

/** A plan that was made for an empty table would otherwise go on being used as the table fills. */
const keepPlansMs = 1000;

const sessions = new WeakMap<PoolClient, Session>();
const statementNames = new Map<string, string>();

type Entered = [begun: unknown, { rows: [{ pid: number; time: string }] }];

/** One connection to Postgres, and what is known about it. */
export class Session {
  readonly db: NodePgDatabase;
  /** Whether a statement of the present transaction has failed. */
  hasFailed = false;
  /** Through a pooler, the next transaction may reach a server that has not seen our prepared statements. */
  private isDirect = false;
  private prepares = false;
  private plannedAt = 0;
  private isCorked = false;

  private constructor(private readonly client: PoolClient) {
    // Drizzle calls nothing else, and so its statements are batched and prepared like ours.
    const query = (config: QueryConfig, values?: unknown[]) => this.submit({ ...config, values });
    this.db = drizzle({ client: { query } as PoolClient });
  }

  static of(client: PoolClient): Session {
    let session = sessions.get(client);
    if (!session) sessions.set(client, (session = new Session(client)));
    return session;
  }

  /** Begins, sets the tenant and reads the clock in one message, which takes no parameters. */
  async enter(begin: string, tenantId: string, prepared = false): Promise<string> {
    this.hasFailed = false;
    this.prepares = prepared && this.isDirect;
    const replans = this.prepares && performance.now() - this.plannedAt > keepPlansMs;
    if (replans) this.plannedAt = performance.now();
    const results: unknown = await this.send(
      `${begin}; select set_config('${tenantSetting}', '${tenantId}', true), pg_backend_pid() as pid,
       to_char(now() at time zone 'utc', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') as time
       ${this.prepares ? ", set_config('plan_cache_mode', 'force_generic_plan', true) as plans" : ''}
       ${replans ? '; discard plans' : ''}`,
    );
    const [{ pid, time }] = (results as Entered)[1].rows;
    // A pooler greets its clients with a process id of its own making.
    this.isDirect = pid === Reflect.get(this.client, 'processID');
    return time;
  }

  send<Row extends object>(text: string, values?: unknown[]): Promise<QueryResult<Row>> {
    return this.submit({ text, values });
  }

  /** Statements that are sent before the process next waits share one write, and one round trip. */
  private submit<Row extends object>(statement: QueryConfig): Promise<QueryResult<Row>> {
    if (!this.isCorked) {
      const { stream } = this.client.connection;
      this.isCorked = true;
      stream.cork();
      process.nextTick(() => {
        this.isCorked = false;
        stream.uncork();
      });
    }
    if (this.prepares && statement.values) statement.name = nameOf(statement.text);
    const answer = this.client.query<Row>(statement);
    answer.catch(() => (this.hasFailed = true));
    return answer;
  }
}

function nameOf(text: string): string {
  let name = statementNames.get(text);
  if (!name) statementNames.set(text, (name = `s${statementNames.size}`));
  return name;
}
