import type { TenantDirectory, Transaction } from '@countersign/runtime';
import { sql } from 'drizzle-orm';
import type { Contact } from '../domain/reach.ts';
import { preferences, slackMembers } from '../schema.ts';

/** Joins the directory's addresses with what the notifier knows of the same people. */
export async function readContacts(
  tx: Transaction,
  directory: TenantDirectory,
  people: string[],
): Promise<(person: string) => Contact> {
  const among = sql`principal = any(${sql.param(people)})`;
  const [chosen, members] =
    people.length === 0
      ? []
      : await Promise.all([
          tx.db.select().from(preferences).where(among),
          tx.db.select().from(slackMembers).where(among),
        ]);
  const preferred = new Map(chosen?.map((row) => [row.principal, row.channels]));
  const slackUsers = new Map(members?.map((row) => [row.principal, row.slackUser]));
  return (person) => ({
    email: directory.byId(person)?.email ?? null,
    phone: directory.byId(person)?.phone ?? null,
    slackUser: slackUsers.get(person) ?? null,
    preferred: preferred.get(person) ?? null,
  });
}
