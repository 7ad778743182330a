import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';

/** The file appears whole or not at all, and is read-only. `contents` is asked for once it is known to be writable. */
export async function writeDurably(path: string, contents: () => Promise<Buffer>): Promise<void> {
  const [folder, partial] = [dirname(path), `${path}.partial`];
  await mkdir(folder, { recursive: true, mode: 0o700 });
  try {
    await using file = await open(partial, 'wx', 0o400);
    await file.writeFile(await contents());
    await file.sync();
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
  // A name survives a power cut only once its folder is synced, and these three may all have a new one.
  for (const changed of [folder, dirname(folder), dirname(dirname(folder))]) {
    await using handle = await open(changed);
    await handle.sync();
  }
}
