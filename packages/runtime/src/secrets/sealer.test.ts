import { expect, test } from 'vitest';
import { Sealer } from './sealer.ts';

const sealer = new Sealer(Buffer.alloc(32, 1));

test('sealed bytes open only for their purpose, under their master key, unaltered', () => {
  const sealed = sealer.seal(Buffer.from('secret'), 'one');
  expect(sealed.includes('secret')).toBe(false);
  expect(sealer.open(sealed, 'one').toString()).toBe('secret');
  expect(() => sealer.open(sealed, 'two')).toThrow('does not open');
  expect(() => new Sealer(Buffer.alloc(32, 2)).open(sealed, 'one')).toThrow('does not open');
  expect(() => sealer.open(sealed.with(14, sealed[14]! ^ 1), 'one')).toThrow('does not open');
});

test("a person's text opens with their own key alone", () => {
  const [ann, bob] = [{ dataKey: sealer.newDataKey('t') }, { dataKey: sealer.newDataKey('t') }];
  const sealed = sealer.sealFor('t', ann, 'Zoë 山田 🙂');
  expect(sealer.openFor('t', ann, sealed)).toBe('Zoë 山田 🙂');
  expect(() => sealer.openFor('t', bob, sealed)).toThrow('does not open');
  expect(() => sealer.openFor('other', ann, sealed)).toThrow('does not open');
});

test('a re-wrapped secret opens under the new master key alone, for the same purpose', () => {
  const [old, fresh] = [Buffer.alloc(32, 1), Buffer.alloc(32, 2)];
  const rotating = new Sealer(fresh, old);
  const rewrapped = rotating.rewrap(new Sealer(old).seal(Buffer.from('secret'), 'one'))!;
  expect(rotating.rewrap(rewrapped)).toBeUndefined();
  expect(new Sealer(fresh).open(rewrapped, 'one').toString()).toBe('secret');
  expect(() => new Sealer(fresh).open(rewrapped, 'two')).toThrow('does not open');
  expect(() => new Sealer(old).open(rewrapped, 'one')).toThrow('COUNTERSIGN_OTHER_MASTER_KEYS');
});

test("an erased person's text opens as nothing", () => {
  const sealed = sealer.sealFor('t', { dataKey: sealer.newDataKey('t') }, 'text');
  expect(sealer.openFor('t', { dataKey: null }, sealed)).toBeNull();
});
