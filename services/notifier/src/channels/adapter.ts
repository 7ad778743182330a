import type { DirectoryEntry } from '@countersign/contracts';
import type { Context } from '@countersign/runtime';
import type { Message } from '../domain/message.ts';
import type { Outcome } from '../domain/outcome.ts';

/** One attempt at one delivery. */
export interface Parcel<Settings, Content = Message> {
  context: Context;
  /** The same for each attempt, so that a receiver can drop a second copy. */
  id: string;
  settings: Settings;
  content: Content;
  recipient: DirectoryEntry | undefined;
  /** Names what is kept up to date: the same for a message, alert or record and for each update to it. */
  thread: string | null;
  isUpdate: boolean;
  /** What the provider called the thread, if it has been sent. */
  reference: string | null;
  /** Aborts when the attempt's time is up. */
  signal: AbortSignal;
}

/** A channel. It makes one attempt and says what came of it: retries, order and the log are the queue's. */
export interface Adapter<Settings, Content = Message> {
  send(parcel: Parcel<Settings, Content>): Promise<Outcome>;
}
