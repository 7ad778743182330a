import { z } from 'zod';
import type { EventDefinition } from '../core/event.ts';

/** It becomes part of a NATS subject, so each half is a whole word or `*`. */
export const EventPattern = z
  .string()
  .regex(/^([a-z-]{1,50}|\*)\.([a-z-]{1,50}|\*)$/, 'must be <entity>.<verb>, where either may be *');

export function selects(
  pattern: string,
  { entity, verb }: Pick<EventDefinition, 'entity' | 'verb'>,
): boolean {
  return [`${entity}.${verb}`, `${entity}.*`, `*.${verb}`, '*.*'].includes(pattern);
}
