import { fact, type NotificationPreferences, notifier, preferenceEvents } from '@countersign/contracts';
import { Answers, type Call, type Context, Database, Directory } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { defaultPreference, reachable } from '../domain/reach.ts';
import { preferences } from '../schema.ts';
import { readContacts } from './contacts.ts';
import { Setups } from './setups.ts';

@Controller()
export class Preferences {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly setups: Setups,
  ) {}

  @Answers(notifier.getNotificationPreferences)
  async get(context: Context): Promise<NotificationPreferences> {
    const { id } = context.caller;
    const [directory, setup] = await Promise.all([this.directory.of(context), this.setups.of(context)]);
    const contactOf = await this.database.read(context, (tx) => readContacts(tx, directory, [id]));
    const contact = contactOf(id);
    return { channels: contact.preferred ?? defaultPreference, reachable: reachable(contact, setup) };
  }

  @Answers(notifier.putNotificationPreferences)
  async put(call: Call<typeof notifier.putNotificationPreferences>): Promise<NotificationPreferences> {
    const channels = [...new Set(call.input.channels)];
    await this.database.transaction(call, async (tx) => {
      await tx.db
        .insert(preferences)
        .values({ tenantId: tx.tenantId, principal: call.caller.id, channels })
        .onConflictDoUpdate({ target: [preferences.tenantId, preferences.principal], set: { channels } });
      tx.emit(fact(preferenceEvents.changed, call.caller.id, {}));
    });
    return this.get(call);
  }
}
