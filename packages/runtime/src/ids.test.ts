import { validate, version } from 'uuid';
import { expect, test, vi } from 'vitest';
import { newId } from './ids.ts';

test('ids are UUIDv7s in the order made, within a millisecond and when the clock steps back', () => {
  const ids = Array.from({ length: 2000 }, newId);
  const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() - 60_000);
  ids.push(newId(), newId());
  clock.mockRestore();

  expect([...new Set(ids)].sort()).toEqual(ids);
  expect(ids.filter((id) => !validate(id) || version(id) !== 7)).toEqual([]);
});
