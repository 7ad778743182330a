import { lockInternals } from './internal.ts';
import { lockOperations } from './locks.ts';

export * from './events.ts';
export { ResourceStatus } from './internal.ts';
export * from './lease.ts';
export { TokenCheck } from './locks.ts';

export const lockManager = { ...lockOperations, ...lockInternals };
