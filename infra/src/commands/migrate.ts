import { terminal } from '../host/terminal.ts';
import { DataFolder } from '../system/data-folder.ts';
import { migrateDatabase } from '../system/migrations.ts';
import { requiredSetting } from '../system/outside-server.ts';

export async function migrate({ dataDir }: { dataDir: string }): Promise<void> {
  await migrateDatabase(requiredSetting('DATABASE_URL'), new DataFolder(dataDir));
  terminal()('The database is up to date.');
}
