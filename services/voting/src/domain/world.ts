import type { DirectoryEntry } from '@countersign/contracts';

/** One version of a tenant's directory. It never changes. */
export interface People {
  readonly version: number;
  readonly entries: readonly DirectoryEntry[];
  byId(id: string): DirectoryEntry | undefined;
}

/** All that a decision may know or use beyond the request itself. */
export interface World {
  readonly now: number;
  readonly people: People;
  newId(): string;
}
