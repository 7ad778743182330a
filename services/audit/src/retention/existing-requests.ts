import { limits, Refusal, voting } from '@countersign/contracts';
import type { Context, Services } from '@countersign/runtime';

/** Those of some requests that voting still keeps. */
export async function existingRequests(
  services: Services,
  context: Context,
  ids: string[],
): Promise<Set<string>> {
  const existing = new Set<string>();
  for (let start = 0; start < ids.length; start += limits.itemsPerPage) {
    const some = { ids: ids.slice(start, start + limits.itemsPerPage) };
    const { items } = accepted(await services.call(voting.describeRequests, some, context));
    for (const { id } of items) existing.add(id);
  }
  return existing;
}

/** Nobody is there to be told of a refusal in background work, so it is a fault. */
export function accepted<Output>(answer: Output | Refusal): Output {
  if (answer instanceof Refusal) throw new Error(answer.detail);
  return answer;
}
