import { expect, test } from 'vitest';
import { decodeText } from './decode-text.ts';

const text = '{"name":"Zoë 山田 🙂"}\r\n';
const encoders = {
  'UTF-8': (source: string) => Buffer.from(source),
  'UTF-16LE': (source: string) => Buffer.from(source, 'utf16le'),
  'UTF-16BE': (source: string) => Buffer.from(source, 'utf16le').swap16(),
};

test.each(Object.entries(encoders))('%s reads the same with and without a byte order mark', (_, encode) => {
  expect(decodeText(encode(text))).toBe(text);
  expect(decodeText(encode(`\ufeff${text}`))).toBe(text);
  expect(decodeText(encode('1'))).toBe('1');
  expect(decodeText(encode(''))).toBe('');
});

test.each([
  ['Latin-1', Buffer.from('"Zoë"', 'latin1'), 'not valid UTF-8'],
  ['a surrogate in UTF-8', Buffer.of(0x22, 0xed, 0xa0, 0x80, 0x22), 'not valid UTF-8'],
  ['half a UTF-16 unit', encoders['UTF-16LE'](text).subarray(0, -1), 'not valid UTF-16LE'],
  ['a lone surrogate in UTF-16', encoders['UTF-16BE']('"\ud800"'), 'not valid UTF-16BE'],
  ['UTF-32LE', Buffer.of(0xff, 0xfe, 0, 0, 0x31, 0, 0, 0), 'UTF-32'],
  ['UTF-32BE', Buffer.of(0, 0, 0, 0x31), 'UTF-32'],
])('%s is refused, and never patched up', (_, bytes, cause) => {
  expect(decodeText(bytes)).toMatchObject({ code: 'validation', detail: expect.stringContaining(cause) });
});
