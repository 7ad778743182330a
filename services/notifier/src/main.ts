import { defineService, type ServiceDefinition } from '@countersign/runtime';
import { NotifierModule } from './module.ts';

export const service: ServiceDefinition = defineService({
  name: 'notifier',
  module: NotifierModule,
  migrations: new URL('../migrations/', import.meta.url),
  sweeps: { lanes: 'due_at' },
  partitioned: { deliveries: 'id' },
  sealed: { channels: ['settings'], webhooks: ['url', 'secret', 'old_secret'] },
});
