import { afterAll, beforeAll } from 'vitest';
import { startSystem, type System, type SystemOptions } from './system.ts';

let shared: Promise<System> | undefined;

/**
 * A running system for a file's tests. With no options it is shared by all the files of a worker, so a test
 * keeps to a tenant of its own and stops nothing. With options it is the file's own.
 */
export function useSystem(options?: SystemOptions): System {
  let system: System | undefined;
  beforeAll(async () => {
    system = await (options ? startSystem(options) : (shared ??= startSystem()));
  });
  if (options) afterAll(() => system?.stop());

  // Tests are declared before the system exists, so they get a stand-in that forwards to it.
  return new Proxy({} as System, {
    get(_, member) {
      if (!system) throw new Error('The system starts before the first test, not while tests are declared');
      const value: unknown = Reflect.get(system, member);
      return typeof value === 'function' ? value.bind(system) : value;
    },
  });
}
