import { defineService } from '@countersign/runtime';
import { NotifierModule } from './module.ts';

export const service = defineService({
  name: 'notifier',
  module: NotifierModule,
  migrations: new URL('../migrations/', import.meta.url),
  sweeps: { deliveries: 'due_at' },
});
