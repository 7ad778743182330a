import { type CloudEvent, type EntryPersonals, erasedName, type LogEntry, may } from '@countersign/contracts';
import { factsOf } from '@countersign/proofs';
import { type Context, Directory, Sealer } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { type Body, eventOf } from '../log/bodies.ts';

export type EntryView = (body: Body) => LogEntry;

/** A nonce and a tag alone take this much base64. A `reason` that is shorter, or has spaces, is a service's own word. */
const looksSealed = /^[A-Za-z0-9+/]{38,}={0,2}$/;

/** Turns leaves into entries for one reader. All that is sealed in an event is sealed with its actor's key. */
@Injectable()
export class EntryViews {
  constructor(
    private readonly directory: Directory,
    private readonly sealer: Sealer,
  ) {}

  async for(context: Context): Promise<EntryView> {
    const people = await this.directory.of(context);
    const seesOrigins = may(context.caller, 'auditor');
    // One caller's events carry the same sealed origin over and over.
    const opened = new Map<string, string | null>();

    const personalsOf = ({ actorid, origin, data }: CloudEvent): EntryPersonals => {
      const actor = actorid === undefined ? undefined : people.byId(actorid);
      const open = (sealed: unknown): string | null | undefined => {
        if (typeof sealed !== 'string') return undefined;
        if (!looksSealed.test(sealed)) return sealed;
        if (!actor) return undefined;
        const key = `${actor.id} ${sealed}`;
        if (!opened.has(key)) opened.set(key, this.sealer.openFor(context.tenantId, actor, sealed));
        return opened.get(key);
      };
      const { reason, sealedReason, vote } = Object(data);
      const [where, why] = [seesOrigins ? open(origin) : undefined, open(sealedReason ?? reason)];
      return {
        actorName: actor?.name ?? null,
        address: shown(where, 'address'),
        userAgent: shown(where, 'userAgent'),
        // A vote's reason is sealed together with its salt.
        reason: shown(why, vote ? 'reason' : undefined),
      };
    };

    return (body) => {
      const event = eventOf(body);
      return { index: body.index, ...factsOf(event), ...personalsOf(event), event: Object(event) };
    };
  }
}

/** `text` is null where its key has been destroyed, and undefined where there was none. */
function shown(text: string | null | undefined, member: string | undefined): string | null {
  if (text === undefined) return null;
  if (text === null) return erasedName;
  return member ? (JSON.parse(text)[member] ?? null) : text;
}
