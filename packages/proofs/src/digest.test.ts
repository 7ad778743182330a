import { createHash } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { digestOf, sha256Hex } from './digest.ts';

const openSsl = (data: string | Uint8Array) => createHash('sha256').update(data).digest('hex');

/** A second copy of the module, loaded as a browser would load it. */
async function withoutNode() {
  using _ = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  return await import('./digest.ts?without-node');
}

test.each([[''], ['Zoë 🙂'], [Uint8Array.of(0, 0xff)]])(
  "the hash of %j is OpenSSL's, with Node or without",
  async (data) => {
    expect([sha256Hex(data), (await withoutNode()).sha256Hex(data)]).toEqual([openSsl(data), openSsl(data)]);
  },
);

test("a value's digest is that of its canonical form", () => {
  expect(digestOf({ b: [true, 1.5], a: 'ë' })).toBe(openSsl('{"a":"ë","b":[true,1.5]}'));
});
