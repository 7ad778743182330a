import type { Log } from '../service/log.ts';
import type { Database } from '../storage/database.ts';
import type { EventStream } from './stream.ts';

/**
 * JetStream acknowledges a message before it is on disk, so a crash can take the stream's tail. This finds
 * the last of this service's commits that the stream still holds, and makes all later ones due again.
 */
export async function refill(database: Database, stream: EventStream, log: Log): Promise<void> {
  const holdsAllUpTo = async (sequence: number): Promise<boolean> => {
    const [last] = await database.acrossTenants<{ sequence: number; event_id: string }>(
      'last_published',
      sequence,
    );
    return !last || stream.holds(last.sequence, last.event_id);
  };

  const streamEnd = await stream.repair();
  if (await holdsAllUpTo(Number.MAX_SAFE_INTEGER)) return;

  // Other services may have published over the lost places since, so the stream's end is only a bound.
  let [held, lost] = [0, streamEnd + 1];
  while (lost - held > 1) {
    const middle = Math.floor((held + lost) / 2);
    if (await holdsAllUpTo(middle)) held = middle;
    else lost = middle;
  }
  const [due] = await database.acrossTenants<{ commits: number }>('republish_after', held);
  log.warn({ after: held, commits: due?.commits }, 'The stream lost events, and is being refilled');
}
