import { once } from 'node:events';

const stopWithinMs = 45_000;

/**
 * Aborts on SIGINT, SIGTERM or SIGHUP. A repeat changes nothing, because one Ctrl-C arrives several times:
 * from the terminal, and again from each wrapper that passes it on.
 */
export function stopRequest(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => controller.abort());
  controller.signal.addEventListener('abort', () => setTimeout(() => process.exit(1), stopWithinMs).unref());
  return controller.signal;
}

/** Keeps this process alive until it is asked to stop. */
export async function untilRequested(stop: AbortSignal): Promise<void> {
  using _keepAlive = setInterval(() => undefined, 60_000);
  if (!stop.aborted) await once(stop, 'abort');
}
