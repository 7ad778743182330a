import { defineService } from '@countersign/runtime';
import { VotingModule } from './module.ts';

export const service = defineService({
  name: 'voting',
  module: VotingModule,
  migrations: new URL('../migrations/', import.meta.url),
  appendOnly: ['request_events'],
  sweeps: { execution_states: 'abandon_at' },
});
