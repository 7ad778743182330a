import { defineService } from '@countersign/runtime';
import { AuditModule } from './module.ts';

export const service = defineService({
  name: 'audit',
  module: AuditModule,
  migrations: new URL('../migrations/', import.meta.url),
  appendOnly: ['leaves', 'subtrees'],
  partitioned: { leaves: 'at' },
  expiring: { leaves: { key: 'index', time: 'at' } },
  sweeps: { retention: 'due_at' },
  sealed: { log_keys: ['sealed'] },
});
