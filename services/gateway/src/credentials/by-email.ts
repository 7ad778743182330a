import { type DirectoryEntry, foldCase } from '@countersign/contracts';
import type { TenantDirectory } from '@countersign/runtime';

const indexes = new WeakMap<TenantDirectory, Map<string, DirectoryEntry>>();

export function byEmail(directory: TenantDirectory, email: string): DirectoryEntry | undefined {
  let index = indexes.get(directory);
  if (!index) {
    index = new Map(
      directory.entries.flatMap((entry) => (entry.email ? [[foldCase(entry.email), entry]] : [])),
    );
    indexes.set(directory, index);
  }
  return index.get(foldCase(email));
}
