import type { Caller } from '@countersign/contracts';
import type { World } from '../domain/world.ts';

/** Whom a request is shown to, and when. */
export interface Viewer {
  readonly caller: Caller;
  readonly world: World;
  /** Opens text that was sealed with its author's key. With no text or no key, it gives null. */
  open(author: string | null, sealed: string | null): string | null;
}
