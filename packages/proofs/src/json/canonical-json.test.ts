import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalJson } from './canonical-json.ts';

test('keys are sorted by UTF-16 code unit at every depth, and lists keep their order', () => {
  const value = { b: [2, 1, { z: 0, a: 0 }], '\uff21': 0, '🙂': 0, 10: 0, 9: 0, a: null };
  expect(canonicalJson(value)).toBe('{"10":0,"9":0,"a":null,"b":[2,1,{"a":0,"z":0}],"🙂":0,"\uff21":0}');
});

test.each([2, 32, 33, 500])('%d keys are sorted alike', (count) => {
  const keys = Array.from({ length: count }, (_, index) => `k${((count - index) * 7919) % 1009}`);
  const text = canonicalJson(Object.fromEntries(keys.map((key) => [key, 0])));
  expect(Object.keys(JSON.parse(text))).toEqual(keys.toSorted());
});

test('numbers are written as ECMAScript writes them', () => {
  expect(canonicalJson([4.5, 1e30, -0, 1e-7, 0.1, 1e20])).toBe(
    '[4.5,1e+30,0,1e-7,0.1,100000000000000000000]',
  );
});

test('only quotes, backslashes and control characters are escaped', () => {
  expect(canonicalJson('"\\/\n\u001f\u007fZoë\u2028')).toBe('"\\"\\\\/\\n\\u001f\u007fZoë\u2028"');
});

test('`__proto__` and `toJSON` are keys like any other, and an undefined member is left out', () => {
  const value = { ...JSON.parse('{"__proto__":{"a":1},"toJSON":2}'), absent: undefined };
  expect(canonicalJson(value)).toBe('{"__proto__":{"a":1},"toJSON":2}');
});

test.each([
  [Number.NaN, 'the number NaN'],
  [Infinity, 'the number Infinity'],
  [1n, 'a value of type bigint'],
  [undefined, 'a value of type undefined'],
  [[undefined], 'a value of type undefined'],
  [new Date(0), 'a Date'],
  [new Map(), 'a Map'],
  ['\ud800', 'a lone surrogate'],
  [{ '\udc00': 1 }, 'a lone surrogate'],
])('%o has no canonical form', (value, what) => {
  expect(() => canonicalJson(value)).toThrow(TypeError);
  expect(() => canonicalJson(value)).toThrow(`JSON cannot hold ${what}`);
});

test('an object needs no prototype', () => {
  expect(canonicalJson(Object.assign(Object.create(null), { b: false, a: true }))).toBe(
    '{"a":true,"b":false}',
  );
});

test('reading the canonical form and writing it again changes nothing', async () => {
  await fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      const text = canonicalJson(value);
      expect(JSON.parse(text)).toEqual(JSON.parse(JSON.stringify(value)));
      expect(canonicalJson(JSON.parse(text))).toBe(text);
    }),
    { seed: 8785 },
  );
});

test('a character is written the same way when nothing else in its text needs escaping', () => {
  const ascii = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
  const texts = [...ascii, '\ud7ff', '\ue000', '\uffff', '🙂'];
  expect(texts.map((text) => canonicalJson(text))).toEqual(texts.map((text) => JSON.stringify(text)));
});
