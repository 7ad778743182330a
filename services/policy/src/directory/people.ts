import { People } from '@countersign/planner';
import type { TenantDirectory } from '@countersign/runtime';

const indexed = new WeakMap<TenantDirectory, People>();

/** The planner's view of a directory, built once for each version. */
export function peopleOf(directory: TenantDirectory): People {
  const people = indexed.get(directory) ?? new People(directory.entries);
  indexed.set(directory, people);
  return people;
}
