import { defineService } from '@countersign/runtime';
import { EscalationSchedulerModule } from './module.ts';

export const service = defineService({
  name: 'escalation-scheduler',
  module: EscalationSchedulerModule,
  migrations: new URL('../migrations/', import.meta.url),
  sweeps: { timers: 'due_at' },
});
