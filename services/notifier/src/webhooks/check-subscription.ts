import type { Refusal } from '@countersign/contracts';
import type { Egress } from '@countersign/runtime';
import { whyUnusable } from '../setup/check-address.ts';

export async function whyUnsubscribable(
  egress: Egress,
  { url }: { url?: string },
): Promise<Refusal<'validation'> | undefined> {
  return url ? whyUnusable('url', egress.check(url)) : undefined;
}
