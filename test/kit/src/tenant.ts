import { randomUUID } from 'node:crypto';
import type { Channel, CloudEvent, JsonObject } from '@countersign/contracts';
import { Actor } from './actor.ts';

interface System {
  url: string;
  operator: Actor;
  sql<Row extends object>(text: string, values?: unknown[]): Promise<Row[]>;
}

const unlimited = 100_000_000;

/** A tenant of one test's own, made through the API. */
export class TestTenant {
  private constructor(
    private readonly system: System,
    readonly id: string,
    readonly admin: Actor,
  ) {}

  /** Its rate limits are raised out of the way. */
  static async create(system: System): Promise<TestTenant> {
    const { id, adminId, adminToken } = await system.operator.ok<
      Record<'id' | 'adminId' | 'adminToken', string>
    >('POST', '/admin/tenants', { name: `test-${randomUUID()}` });
    const admin = new Actor(() => system.url, adminToken, id, adminId, 'admin');
    await admin.ok('PATCH', '/tenant', { rateLimits: { human: unlimited, other: unlimited } });
    return new TestTenant(system, id, admin);
  }

  async principal(name: string, fields: JsonObject = {}): Promise<Actor> {
    const { id } = await this.admin.ok<{ id: string }>('POST', '/principals', { name, ...fields });
    const { token } = await this.admin.ok<{ token: string }>('POST', `/principals/${id}/tokens`);
    return new Actor(() => this.system.url, token, this.id, id, name);
  }

  /** Activates a policy, given as an object or as YAML. */
  policy(name: string, document: JsonObject | string): Promise<JsonObject> {
    return this.admin.ok('PUT', `/policies/${name}`, document);
  }

  /** What has been committed so far, oldest first. It is read from the outboxes, so there is no waiting. */
  async events(channel: Channel = 'event'): Promise<CloudEvent[]> {
    const outboxes = await this.system.sql<{ schemaname: string }>(
      `select schemaname from pg_tables where tablename = 'outbox'`,
    );
    const selects = outboxes.map(
      ({ schemaname }) => `select id, messages from ${schemaname}.outbox where tenant_id = $1`,
    );
    const rows = await this.system.sql<{ messages: string }>(`${selects.join(' union all ')} order by id`, [
      this.id,
    ]);
    return rows
      .flatMap(({ messages }) => messages.split('\n'))
      .filter((line) => line.startsWith(`cs.${channel}.`))
      .map((line) => JSON.parse(line.slice(line.indexOf('{'))));
  }
}
