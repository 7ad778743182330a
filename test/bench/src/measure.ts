/** The nearest-rank percentile. */
export function percentile(samples: readonly number[], percent: number): number {
  const value = samples.toSorted((a, b) => a - b)[Math.ceil((percent / 100) * samples.length) - 1];
  if (value === undefined) throw new RangeError('A percentile needs at least one sample.');
  return value;
}

export function median(samples: readonly number[]): number {
  return percentile(samples, 50);
}

export function latencies(samplesMs: readonly number[]): { p50Ms: number; p99Ms: number } {
  return { p50Ms: median(samplesMs), p99Ms: percentile(samplesMs, 99) };
}

export async function elapsedMs(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** Each client starts its next piece of work as soon as its last one ends, for as long as `goOn` holds. */
async function closedLoop<Result>(
  clients: number,
  goOn: (index: number) => boolean,
  work: (index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  async function client(): Promise<void> {
    while (goOn(next)) {
      const index = next++;
      results[index] = await work(index);
    }
  }
  await Promise.all(Array.from({ length: clients }, client));
  return results;
}

export function forSeconds<Result>(
  seconds: number,
  clients: number,
  work: (index: number) => Promise<Result>,
): Promise<Result[]> {
  const end = performance.now() + seconds * 1000;
  return closedLoop(clients, () => performance.now() < end, work);
}

export function times<Result>(
  count: number,
  clients: number,
  work: (index: number) => Promise<Result>,
): Promise<Result[]> {
  return closedLoop(clients, (index) => index < count, work);
}
