import type { ServiceName } from '@countersign/contracts';
import type { Type } from '@nestjs/common';

export interface ServiceDefinition {
  name: ServiceName;
  module: Type;
  /** The folder of drizzle-kit migrations. */
  migrations: URL;
  /** Tables that refuse `UPDATE` and `DELETE`. */
  appendOnly?: readonly string[];
  /** Tables that `Sweeps` watches across tenants, each with the time column that makes a row due. */
  sweeps?: Readonly<Record<string, string>>;
}

export function defineService(definition: ServiceDefinition): ServiceDefinition {
  return definition;
}
