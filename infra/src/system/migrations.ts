import { serviceNames } from '@countersign/contracts';
import { prepareDatabase } from '@countersign/runtime';
import { LaunchError, messageOf } from '../host/launch-error.ts';
import type { DataFolder } from './data-folder.ts';
import { loadService } from './definitions.ts';
import { databasePassword } from './secrets.ts';

/** Brings every service's role and schema up to date. */
export async function migrateDatabase(ownerUrl: string, folder: DataFolder): Promise<void> {
  const services = await Promise.all(
    serviceNames.map(async (name) => ({
      definition: await loadService(name),
      password: await databasePassword(folder, name),
    })),
  );
  try {
    await prepareDatabase(ownerUrl, services);
  } catch (error) {
    // Drizzle's own message quotes the whole statement. The database's, which it wraps, gives the reason.
    const cause = error instanceof Error && error.cause ? error.cause : error;
    throw new LaunchError(`The database could not be prepared: ${messageOf(cause)}.`, { cause });
  }
}
