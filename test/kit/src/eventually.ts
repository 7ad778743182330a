import { setTimeout } from 'node:timers/promises';

type Falsy = undefined | null | false | 0 | '';

/** Probes until something true comes back. The timeout only ends a failure, so it is generous. */
export async function eventually<Found>(
  what: string,
  probe: () => Found | Falsy | Promise<Found | Falsy>,
  timeoutMs = 30_000,
): Promise<Found> {
  const deadline = Date.now() + timeoutMs;
  for (let pauseMs = 10; Date.now() < deadline; pauseMs = Math.min(pauseMs * 1.5, 200)) {
    const found = await probe();
    if (found) return found;
    await setTimeout(pauseMs);
  }
  throw new Error(`Timed out waiting until ${what}`);
}
