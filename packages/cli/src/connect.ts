import { Countersign } from '@countersign/sdk';
import { UsageError } from './respond.ts';

/** A client for the system and the token that the environment names. */
export function connect(): Countersign {
  const url = process.env.COUNTERSIGN_URL?.trim() ?? '';
  const token = process.env.COUNTERSIGN_TOKEN?.trim() ?? '';
  if (!/^https?:\/\/[^@?#]+$/i.test(url) || !URL.canParse(url)) {
    throw new UsageError(
      'Set COUNTERSIGN_URL to where Countersign is served, such as http://localhost:8080.',
    );
  }
  if (!/^[!-~]+$/.test(token)) throw new UsageError('Set COUNTERSIGN_TOKEN to an API token.');
  return new Countersign({ url, token });
}
