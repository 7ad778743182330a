import { defineService } from '@countersign/runtime';
import { GatewayModule } from './module.ts';

export const service = defineService({
  name: 'gateway',
  module: GatewayModule,
  migrations: new URL('../migrations/', import.meta.url),
});
