import type { Refusal } from '@countersign/contracts';
import type { Egress } from '@countersign/runtime';
import { whyUnmatched } from '../domain/subscriptions.ts';
import { whyUnusable } from '../setup/check-address.ts';

export async function whyUnsubscribable(
  egress: Egress,
  { url, events = [] }: { url?: string; events?: string[] },
): Promise<Refusal<'validation'> | undefined> {
  return whyUnmatched(events) ?? (url ? whyUnusable('url', egress.check(url)) : undefined);
}
