import { LaunchError } from '../host/launch-error.ts';

/** Where integrations connect. Every tenant's admin is shown it, so it never carries a password. */
export function natsPublicUrl(natsUrl: string): string {
  const [first = ''] = (process.env.COUNTERSIGN_NATS_PUBLIC_URL || natsUrl).split(',');
  const url = URL.parse(first.trim());
  if (!url || !['nats:', 'tls:'].includes(url.protocol)) {
    const setting = process.env.COUNTERSIGN_NATS_PUBLIC_URL ? 'COUNTERSIGN_NATS_PUBLIC_URL' : 'NATS_URL';
    throw new LaunchError(`${setting} must be a URL that begins with nats://.`);
  }
  return `${url.protocol}//${url.host}`;
}
