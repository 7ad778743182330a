import 'reflect-metadata';
import type { DynamicModule, INestMicroservice, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { throwError } from 'rxjs';
import { assemble } from './assemble.ts';
import type { ServiceDefinition } from './define-service.ts';
import { poolBuffers } from './pool-buffers.ts';
import { type Environment, Settings } from './settings.ts';

export interface RunningService {
  /** One of the service's providers or the runtime's, by its class. */
  get<Provider>(type: Function & { prototype: Provider }): Provider;
  /** Fails readiness first. Then it finishes the work in hand, publishes what it committed, and disconnects. */
  stop(): Promise<void>;
}

class RuntimeModule {}

function rootModule(service: Type, injectables: object[]): DynamicModule {
  const providers = injectables.map((useValue) => ({ provide: useValue.constructor, useValue }));
  return { module: RuntimeModule, global: true, imports: [service], providers, exports: providers };
}

/** Starts one replica. Once this resolves, its operations are answered and its consumers exist. */
export async function startService(
  definition: ServiceDefinition,
  environment: Environment,
): Promise<RunningService> {
  poolBuffers();
  const settings = new Settings(environment);
  const resources = new AsyncDisposableStack();
  try {
    const { injectables, transport, health, log } = await assemble(definition, settings, resources);
    const app: INestMicroservice = await NestFactory.createMicroservice(
      rootModule(definition.module, injectables),
      { strategy: transport, logger: false, abortOnError: false },
    );
    // Nest's own filter would log the fault's message and hand the transport a bare "Internal server error".
    app.useGlobalFilters({ catch: (fault: unknown) => throwError(() => fault) });
    resources.defer(() => app.close());
    await app.listen();

    health.serving = true;
    log.info({}, 'Started');
    return {
      get: (type) => app.get(type, { strict: false }),
      stop: async () => {
        await health.drain(settings.drainDelayMs);
        await resources.disposeAsync();
        log.info({}, 'Stopped');
      },
    };
  } catch (error) {
    await resources.disposeAsync();
    throw error;
  }
}
