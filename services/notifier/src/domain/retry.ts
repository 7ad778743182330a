const firstDelayMs = 2000;
const longestDelayMs = 10 * 60_000;
/** About a day of trying. */
const mostAttempts = 200;

/** How long to wait after a failed attempt, or `undefined` to give up. `chance` is from 0 to 1. */
export function retryDelayMs(attempts: number, chance: number): number | undefined {
  if (attempts >= mostAttempts) return undefined;
  const ceilingMs = Math.min(firstDelayMs * 2 ** (attempts - 1), longestDelayMs);
  return Math.round((ceilingMs * (1 + chance)) / 2);
}
