import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { LaunchError } from './launch-error.ts';

export const loopback = '127.0.0.1';

// Below the range of outgoing connections, so that none takes a server's port while it restarts.
const lowestPort = 10_000;
const highestPort = 22_000;

/** Listens on the port for a moment, and throws what the system said if that fails. */
export async function tryPort(port: number, host: string = loopback): Promise<void> {
  const server = createServer().listen(port, host);
  await once(server, 'listening');
  await once(server.close(), 'close');
}

const handedOut = new Set<number>();

/** Never the same port twice, since its first taker may not be listening on it yet. */
export async function freePort(): Promise<number> {
  let lastError: unknown;
  for (let attempt = 0; attempt < 100; attempt++) {
    const port = randomInt(lowestPort, highestPort);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    try {
      await tryPort(port);
      return port;
    } catch (error) {
      lastError = error;
    }
  }
  throw new LaunchError(`No loopback port from ${lowestPort} to ${highestPort} is free.`, {
    cause: lastError,
  });
}
