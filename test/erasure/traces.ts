import type { Sealer } from '@countersign/runtime';
import type { Stored } from './dump.ts';

/** Deep enough for base64 within JSON within a sealed answer within base64. */
const mostLayers = 4;
const excerptLength = 40;
/** Where a sealed value's header has the digest of its purpose. */
const purposeBytes = [5, 21] as const;

/**
 * Each place in a dump where a trace can be read, in any letter case, with the text that follows it. The reader
 * undoes base64 and hex, and holds the master key: a person's own key is all that erasure destroys.
 */
export function findTraces(dumped: readonly Stored[], traces: readonly Buffer[], master: Sealer): string[] {
  const wanted = traces.map(folded);
  const found = dumped.flatMap(({ place, bytes }) =>
    [...readingsOf(bytes, master, mostLayers)].map(folded).flatMap((text) =>
      wanted
        .map((trace) => text.indexOf(trace))
        .filter((at) => at >= 0)
        .map((at) => `${place}: ${text.slice(at, at + excerptLength)}`),
    ),
  );
  return [...new Set(found)].sort();
}

function folded(bytes: Buffer): string {
  return bytes.toString('latin1').toLowerCase();
}

function* readingsOf(bytes: Buffer, master: Sealer, layers: number): Generator<Buffer> {
  yield bytes;
  if (layers === 0) return;
  const text = bytes.toString('latin1');
  const inner = [
    ...opened(bytes, master),
    ...text.matchAll(/[\w+/-]{8,}/g).map(([run]) => Buffer.from(run, 'base64')),
    ...text.matchAll(/(?:[\da-f]{2}){6,}/gi).map(([run]) => Buffer.from(run, 'hex')),
  ];
  for (const each of inner) yield* readingsOf(each, master, layers - 1);
}

function opened(bytes: Buffer, master: Sealer): Buffer[] {
  try {
    return [master['openUnder'](bytes.subarray(...purposeBytes), bytes)];
  } catch {
    return [];
  }
}
