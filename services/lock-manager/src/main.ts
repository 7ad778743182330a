import { defineService } from '@countersign/runtime';
import { LockManagerModule } from './module.ts';

export const service = defineService({
  name: 'lock-manager',
  module: LockManagerModule,
  migrations: new URL('../migrations/', import.meta.url),
  sweeps: { leases: 'due_at', ledgers: 'retry_at' },
});
