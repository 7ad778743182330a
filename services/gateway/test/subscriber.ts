import type { CloudEvent, integrations, JsonObject, Output } from '@countersign/contracts';
import type { TestTenant } from '@countersign/test-kit';
import { connect, credsAuthenticator, type NatsConnection } from 'nats';
import { onTestFinished } from 'vitest';

export type Issued = Output<typeof integrations.issueIntegration>;

export function issue(tenant: TestTenant, terms: JsonObject = {}): Promise<Issued> {
  return tenant.admin.ok('POST', '/integrations', { name: 'warehouse', events: 'principal.*', ...terms });
}

/** Connects for the length of one test, and never again once it is cut off. */
export async function signIn({ url, creds }: Pick<Issued, 'url' | 'creds'>): Promise<NatsConnection> {
  const authenticator = credsAuthenticator(Buffer.from(creds));
  const connection = await connect({ servers: url, authenticator, reconnect: false });
  onTestFinished(() => connection.close());
  return connection;
}

/** Reads and acknowledges, up to and including the first event about `subject`. */
export async function readUntil(issued: Issued, subject: string): Promise<CloudEvent[]> {
  const connection = await signIn(issued);
  const consumer = await connection.jetstream().consumers.get(issued.stream, issued.consumer);
  const events: CloudEvent[] = [];
  while (events.at(-1)?.subject !== subject) {
    const message = await consumer.next({ expires: 30_000 });
    if (!message) throw new Error(`No event about ${subject} came`);
    events.push(message.json());
    await message.ackAck();
  }
  await connection.close();
  return events;
}

/** Causes one `principal.created` event, and gives its subject. */
export async function hire(tenant: TestTenant, name: string): Promise<string> {
  return (await tenant.admin.ok<{ id: string }>('POST', '/principals', { name })).id;
}

export const subjectsOf = (events: CloudEvent[]): string[] => events.map(({ subject }) => subject);
