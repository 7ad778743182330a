import { defineService } from '@countersign/runtime';
import { AuditModule } from './module.ts';

export const service = defineService({
  name: 'audit',
  module: AuditModule,
  migrations: new URL('../migrations/', import.meta.url),
  appendOnly: ['leaves', 'subtrees', 'logged_events', 'log_keys'],
});
