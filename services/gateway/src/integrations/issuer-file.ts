import { readFileSync } from 'node:fs';
import { BadSettings } from '@countersign/runtime';
import * as jwt from 'nats-jwt';
import { z } from 'zod';

const IssuerFile = z.strictObject({
  /** Where integrations connect. */
  url: z.string().min(1),
  /** The public key of the services' account. */
  account: z.string().regex(/^A[A-Z2-7]{55}$/),
  /** The seed of one of the operator's signing keys. */
  signingKey: z
    .string()
    .startsWith('SO')
    .transform((seed) => {
      const pair = jwt.fromSeed(Buffer.from(seed));
      return { pair, publicKey: pair.getPublicKey() };
    }),
  /** A user of the system account. */
  systemCreds: z.string().min(1),
});
export type IssuerFile = z.output<typeof IssuerFile>;

export function readIssuerFile(path: string): IssuerFile {
  try {
    return IssuerFile.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    // A parser's message would quote the file, which holds secrets.
    throw new BadSettings('NATS_ISSUER must name a JSON file with url, account, signingKey and systemCreds.');
  }
}
