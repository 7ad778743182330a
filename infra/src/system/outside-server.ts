import { once } from 'node:events';
import { connect } from 'node:net';
import { LaunchError, messageOf } from '../host/launch-error.ts';

const kinds = {
  DATABASE_URL: { schemes: ['postgres:', 'postgresql:'], port: 5432 },
  NATS_URL: { schemes: ['nats:', 'tls:'], port: 4222 },
  REDIS_URL: { schemes: ['redis:', 'rediss:'], port: 6379 },
};

export type ServerSetting = keyof typeof kinds;

async function knock(setting: ServerSetting, address: string): Promise<void> {
  const { schemes, port } = kinds[setting];
  const url = URL.parse(address);
  // The value is never shown, because it may hold a password.
  if (!url || !schemes.includes(url.protocol))
    throw new LaunchError(`${setting} must be a URL that begins with ${schemes[0]}//.`);
  const host = url.hostname.replace(/^\[|]$/g, '');
  // Postgres also takes a socket's folder in place of a host, and then reports its own failures.
  if (host === '' || host.startsWith('%2F') || url.searchParams.has('host')) return;

  const socket = connect({ host, port: Number(url.port || port) });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(10_000) });
  } catch (cause) {
    throw new LaunchError(`${setting} names ${url.host}, which does not answer (${messageOf(cause)}).`, {
      cause,
    });
  } finally {
    socket.destroy();
  }
}

/** The URL of a server that someone else runs, if the setting names one. It must answer. */
export async function outsideServer(setting: ServerSetting): Promise<string | undefined> {
  const value = process.env[setting];
  if (!value) return undefined;
  // Of a cluster's addresses, one is enough.
  const addresses = value.split(/\s*,\s*(?=\w+:\/\/)/);
  await Promise.any(addresses.map((address) => knock(setting, address))).catch(
    ({ errors }: AggregateError) => {
      throw errors[0];
    },
  );
  return value;
}

export function requiredSetting(setting: ServerSetting): string {
  const value = process.env[setting];
  if (!value) throw new LaunchError(`${setting} is not set.`);
  return value;
}
