import { z } from 'zod';
import type { EventDefinition } from '../core/event.ts';
import { feed } from '../feed/feed.ts';
import { FeedMessage, FeedSubscription } from '../feed/socket.ts';
import { apiPrefix } from '../http/route.ts';
import { Envelope } from './envelope.ts';
import { eventCatalog } from './event-catalog.ts';

const reference = (path: string): { $ref: string } => ({ $ref: `#/${path}` });
const nameOf = ({ entity, verb }: EventDefinition): string => `${entity}.${verb}`;
const mapOf = <Item>(items: Item[], entry: (item: Item) => [string, unknown]): Record<string, unknown> =>
  Object.fromEntries(items.map(entry));

/** The AsyncAPI 3 document of every event, and of the two ways to receive them. */
export function asyncApiDocument(): object {
  const events = eventCatalog();
  const { schemas, payloads } = convert([
    ['CloudEvent', Envelope],
    ['subscribe', FeedSubscription],
    ...FeedMessage.options.map((option): Named => [option.shape.type.value, option]),
    ...events.map((event): Named => [
      nameOf(event),
      z.object({ type: z.literal(event.type), data: event.data }),
    ]),
  ]);
  const pushed = FeedMessage.options.map(({ shape, description }) => ({
    name: shape.type.value,
    description,
  }));

  const eventChannel = (event: EventDefinition): object => ({
    address: `cs.event.{tenant}.${nameOf(event)}`,
    servers: [reference('servers/nats')],
    parameters: { tenant: { description: "The tenant's id." } },
    messages: {
      event: {
        name: event.type,
        summary: event.summary,
        contentType: 'application/cloudevents+json',
        payload: { allOf: [reference('components/schemas/CloudEvent'), payloads[nameOf(event)]] },
      },
    },
  });
  const onFeed = (action: 'send' | 'receive', names: string[]): object => ({
    action,
    channel: reference('channels/feed'),
    messages: names.map((name) => reference(`channels/feed/messages/${name}`)),
  });

  return {
    asyncapi: '3.0.0',
    info: { title: 'Countersign', version: '1', description: 'The events of an approval control plane.' },
    defaultContentType: 'application/json',
    servers: {
      nats: server('nats', 'localhost:4222', `JetStream. POST ${apiPrefix}/integrations gives credentials.`),
      gateway: server('ws', 'localhost:8080', 'Any gateway replica.'),
    },
    channels: {
      feed: {
        address: apiPrefix + feed.pollEvents.http.path,
        description: 'The request and lease events that the caller may see.',
        servers: [reference('servers/gateway')],
        messages: {
          subscribe: { summary: "The client's first and only message.", payload: payloads.subscribe },
          ...mapOf(pushed, ({ name, description }) => [
            name,
            { summary: description, payload: payloads[name] },
          ]),
        },
      },
      ...mapOf(events, (event) => [nameOf(event), eventChannel(event)]),
    },
    operations: {
      subscribe: onFeed('receive', ['subscribe']),
      push: onFeed(
        'send',
        pushed.map(({ name }) => name),
      ),
      ...mapOf(events.map(nameOf), (name) => [
        name,
        { action: 'send', channel: reference(`channels/${name}`) },
      ]),
    },
    components: { schemas: { ...schemas, CloudEvent: payloads.CloudEvent } },
  };
}

function server(protocol: string, host: string, description: string): object {
  return { protocol, description, host: '{host}', variables: { host: { default: host } } };
}

type Named = [name: string, schema: z.ZodType];

/** One conversion for all, so that they share their definitions. AsyncAPI's schemas are draft 7. */
function convert(named: Named[]): Record<'schemas' | 'payloads', Record<string, unknown>> {
  const whole = z.object(Object.fromEntries(named));
  const text = JSON.stringify(
    z.toJSONSchema(whole, { target: 'draft-7', io: 'input', unrepresentable: 'any' }),
  );
  const { properties, definitions } = JSON.parse(
    text.replaceAll('"#/definitions/', '"#/components/schemas/'),
  );
  return { schemas: definitions, payloads: properties };
}
