import type { ServiceName } from '@countersign/contracts';
import { startService } from '@countersign/runtime';
import { LaunchError, messageOf } from '../host/launch-error.ts';
import { stopRequest, untilRequested } from '../host/stop-request.ts';
import { loadService } from '../system/definitions.ts';
import { readServiceSettings } from '../system/service-settings.ts';

async function start(name: ServiceName, settingsFolder: string | undefined) {
  const own = settingsFolder === undefined ? {} : await readServiceSettings(settingsFolder, name);
  try {
    return await startService(await loadService(name), { ...process.env, ...own });
  } catch (cause) {
    throw new LaunchError(`${name} could not start: ${messageOf(cause)}`, { cause });
  }
}

/** Runs services in this process until it is asked to stop. They log to standard output. */
export async function runServices(names: ServiceName[], { settings }: { settings?: string }): Promise<void> {
  if (names.length > 1 && settings === undefined) {
    throw new LaunchError(
      'Each service has its own database role, so several in one process need --settings.',
    );
  }
  const running = await Promise.all(
    [...new Set(names)].map(async (name) => ({ name, service: await start(name, settings) })),
  );
  await untilRequested(stopRequest());

  // The gateway goes first, so that the calls which it has accepted can still be answered.
  await running.find(({ name }) => name === 'gateway')?.service.stop();
  await Promise.all(running.filter(({ name }) => name !== 'gateway').map(({ service }) => service.stop()));
  process.exit(0);
}
