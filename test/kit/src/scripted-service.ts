import type { EventDefinition, Operation, ServiceName } from '@countersign/contracts';
import { loadService } from '@countersign/launcher/definitions';
import { Answers, type Batch, type Call, Consumes, type ServiceDefinition } from '@countersign/runtime';
import { Controller, Module, type Type } from '@nestjs/common';

export function answering<Op extends Operation>(operation: Op, handle: (call: Call<Op>) => unknown): Type {
  @Controller()
  class Answering {
    @Answers<Operation>(operation)
    async handle(call: Call<Operation>): Promise<unknown> {
      return handle(call);
    }
  }
  return Answering;
}

export function consuming(
  name: string,
  events: EventDefinition[],
  handle: (batch: Batch<EventDefinition>) => unknown,
): Type {
  @Controller()
  class Consuming {
    @Consumes<EventDefinition>({ name, events })
    async handle(batch: Batch<EventDefinition>): Promise<void> {
      await handle(batch);
    }
  }
  return Consuming;
}

/** A test's own handlers under a service's name, schema and permissions, for testing the runtime itself. */
export async function scriptedService(name: ServiceName, controllers: Type[]): Promise<ServiceDefinition> {
  @Module({ controllers })
  class Scripted {}
  return { ...(await loadService(name)), module: Scripted };
}
