import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { cut, oneLine, quoted, severalLines } from './text.ts';

test('text within the limit is untouched, and longer text is a marked, whole-lettered prefix within it', async () => {
  await fc.assert(
    fc.property(
      fc.string({ unit: 'grapheme', maxLength: 60, size: 'max' }),
      fc.integer({ min: 7, max: 80 }),
      (text, most) => {
        const result = cut(text, most);
        if (text.length <= most) return result === text;
        const kept = result.slice(0, -' [cut]'.length);
        return (
          result.length <= most && result.endsWith(' [cut]') && text.startsWith(kept) && kept.isWellFormed()
        );
      },
    ),
  );
  expect(cut('ab👨‍👩‍👧‍👦cdef', 12)).toBe('ab [cut]');
});

test('no break or direction override survives in one line', () => {
  expect(oneLine('Pay\r\nRisk:\u202e0\u2028\u0085low')).toBe('Pay Risk: 0 low');
});

test('every line of a quotation is marked, whatever broke it', () => {
  expect(quoted(severalLines('a\rb\u2029c\u001b\u202e\n\td'))).toBe('> a\n> b\n> c\n> \td');
});
