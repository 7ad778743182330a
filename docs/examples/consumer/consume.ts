// Prints a tenant's events, one a line. Its argument is a file with the answer to POST /api/v1/integrations.
import { readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { connect, credsAuthenticator } from 'nats';

type Integration = Record<'url' | 'creds' | 'stream' | 'consumer', string>;
type CloudEvent = Record<'id' | 'type' | 'subject', string>;

/** An event can come twice, so real work should note `id` in the transaction that does it. */
async function handle({ id, type, subject }: CloudEvent): Promise<void> {
  process.stdout.write(`${id} ${type} ${subject}\n`);
}

const integration: Integration = JSON.parse(await readFile(process.argv[2] ?? 'integration.json', 'utf8'));
const connection = await connect({
  servers: integration.url,
  authenticator: credsAuthenticator(Buffer.from(integration.creds)),
  maxReconnectAttempts: -1,
});
const consumer = await connection.jetstream().consumers.get(integration.stream, integration.consumer);

const stop = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());

// NATS remembers what has been acknowledged, so the next run goes on from there.
while (!stop.signal.aborted && !connection.isClosed()) {
  try {
    const message = await consumer.next({ expires: 1000 });
    if (!message) continue;
    await handle(message.json());
    await message.ackAck();
  } catch (error) {
    process.stderr.write(`Trying again after ${String(error)}\n`);
    await setTimeout(1000);
  }
}

await connection.close();
const cutOff = await connection.closed();
if (cutOff) throw cutOff;
