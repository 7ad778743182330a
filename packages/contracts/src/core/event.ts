import type { z } from 'zod';

/**
 * An `event` is a public fact: it is logged, and integrations may read it. A `signal` is as durable, but
 * passes between services only, as a timer does.
 */
export type Channel = 'event' | 'signal';

export interface EventSpec {
  summary: string;
  /** People appear by id alone, and bodies by digest: an event is never erased. */
  data: z.ZodType;
}

export interface EventDefinition extends EventSpec {
  channel: Channel;
  entity: string;
  verb: string;
  /** `countersign.<entity>.<verb>.v1` */
  type: string;
}

/** A CloudEvent 1.0 in structured JSON form. */
export interface CloudEvent<Type extends string = string, Data = unknown> {
  specversion: '1.0';
  id: string;
  /** `/countersign/<service>` */
  source: string;
  type: Type;
  /** The entity's id. */
  subject: string;
  /** To the microsecond, on the database's clock. */
  time: string;
  datacontenttype: 'application/json';
  tenantid: string;
  /** The principal who caused it. Absent when the system did. */
  actorid?: string;
  /** Where the actor called from: the JSON `{ address, userAgent }`, sealed with their key. */
  origin?: string;
  /** The request that it concerns, if any. */
  requestid?: string;
  traceparent?: string;
  data: Data;
}

/** The events of some definitions, as a union that `type` tells apart. */
export type EventOf<Definition extends EventDefinition> = Definition extends unknown
  ? CloudEvent<Definition['type'], z.output<Definition['data']>>
  : never;

/** Something that happened, before the outbox gives it an id, a time and an actor. */
export interface Fact {
  definition: EventDefinition;
  subject: string;
  data: unknown;
  requestId?: string;
}

type Kebab<Text extends string> = Text extends `${infer Head}${infer Tail}`
  ? `${Head extends Lowercase<Head> ? Head : `-${Lowercase<Head>}`}${Kebab<Tail>}`
  : '';

type Defined<Entity extends string, Specs extends Record<string, EventSpec>> = {
  [Key in keyof Specs]: Specs[Key] & {
    channel: Channel;
    entity: Entity;
    verb: string;
    type: `countersign.${Entity}.${Kebab<Key & string>}.v1`;
  };
};

/** Declares what can happen to an entity. The key `stageOpened` gives the verb `stage-opened`. */
export function defineEvents<const Entity extends string, const Specs extends Record<string, EventSpec>>(
  entity: Entity,
  specs: Specs,
  channel: Channel = 'event',
): Defined<Entity, Specs> {
  const defined = Object.entries(specs).map(([key, spec]) => {
    const verb = key.replaceAll(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    return [key, { ...spec, channel, entity, verb, type: `countersign.${entity}.${verb}.v1` }];
  });
  return Object.fromEntries(defined);
}

/** States a fact. One about a request concerns that request; any other may name one in `requestId`. */
export function fact<Definition extends EventDefinition>(
  definition: Definition,
  subject: string,
  data: z.output<Definition['data']>,
  requestId: string | undefined = definition.entity === 'request' ? subject : undefined,
): Fact {
  return { definition, subject, data, requestId };
}
