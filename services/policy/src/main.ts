import { defineService } from '@countersign/runtime';
import { PolicyModule } from './module.ts';

export const service = defineService({
  name: 'policy',
  module: PolicyModule,
  migrations: new URL('../migrations/', import.meta.url),
  appendOnly: ['documents'],
});
