import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { hasCode } from '@countersign/cli/errors';
import { LaunchError, messageOf } from './launch-error.ts';
import { readIfPresent, writePrivateFile } from './private-files.ts';
import { failedWith } from './program.ts';

export const loopback = '127.0.0.1';

// Below the range of outgoing connections, so that none takes a server's port while it restarts.
const lowestPort = 10_000;
const highestPort = 22_000;

/** Listens on the port for a moment, and throws what the system said if that fails. */
async function tryPort(port: number, host: string = loopback): Promise<void> {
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

/** Another process can take a port between its being found free and being listened on. `start` chooses anew. */
export async function againIfPortTaken<Started>(start: () => Promise<Started>): Promise<Started> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await start();
    } catch (error) {
      if (attempt === 3 || !failedWith(error, /address (already )?in use/i)) throw error;
    }
  }
}

/** The port that `option` asked for, if it can be listened on. 0 asks for any. */
export async function chosenPort(port: number, option: string, host: string = loopback): Promise<number> {
  const chosen = port === 0 ? await freePort() : port;
  try {
    await tryPort(chosen, host);
    return chosen;
  } catch (cause) {
    if (hasCode(cause, 'EADDRINUSE'))
      throw new LaunchError(`Port ${chosen} is in use. Choose another with ${option}.`);
    throw new LaunchError(`Cannot listen on port ${chosen} of ${host} (${messageOf(cause)}).`, { cause });
  }
}

/** For a server that others must find again: the port noted in the file at `path`, while that one is free. */
export async function keptPort(path: string): Promise<number> {
  const kept = Number(await readIfPresent(path));
  const isFree =
    kept > 0 &&
    (await tryPort(kept).then(
      () => true,
      () => false,
    ));
  const port = isFree ? kept : await freePort();
  handedOut.add(port);
  await writePrivateFile(path, `${port}\n`);
  return port;
}
