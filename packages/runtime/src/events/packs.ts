import { asBuffer } from '../bus/json.ts';
import { mostEventBytes, type OutboxMessage } from './outbox.ts';

const mostInPack = 20;
const lineBreak = 0x0a;

/**
 * Joins a commit's signals of one kind into packs, one to a line, since each message costs a publication, a
 * delivery and two acknowledgements. Events stay one to a message, as integrations expect.
 */
export function withSignalsPacked(messages: OutboxMessage[]): OutboxMessage[] {
  const { events = [], signals = [] } = Object.groupBy(messages, ({ subject }) =>
    subject.startsWith('cs.signal.') ? 'signals' : 'events',
  );
  return [
    ...events,
    ...Map.groupBy(signals, ({ subject }) => subject)
      .values()
      .flatMap(pack),
  ];
}

function pack(alike: OutboxMessage[]): OutboxMessage[] {
  const packs: OutboxMessage[] = [];
  let [count, bytes] = [0, 0];
  for (const signal of alike) {
    const last = packs.at(-1);
    const size = Buffer.byteLength(signal.body) + 1;
    if (last && count < mostInPack && bytes + size <= mostEventBytes) {
      last.body += `\n${signal.body}`;
      [count, bytes] = [count + 1, bytes + size];
    } else {
      packs.push({ ...signal });
      [count, bytes] = [1, size];
    }
  }
  return packs;
}

/** A message with one event is a pack of one. */
export function unpack(message: Uint8Array): Uint8Array[] {
  const bodies: Uint8Array[] = [];
  let start = 0;
  const bytes = asBuffer(message);
  for (let end; (end = bytes.indexOf(lineBreak, start)) >= 0; start = end + 1) {
    bodies.push(bytes.subarray(start, end));
  }
  return [...bodies, bytes.subarray(start)];
}
