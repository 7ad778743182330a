// A test file's top level runs unmutated, as it would in a new worker.
Object.assign(Reflect.get(globalThis, '__stryker__') ?? {}, { activeMutant: undefined, hitCount: undefined });
