import { Refusal, refuse } from '@countersign/contracts';
import { type Context, Directory, Sealer, TenantKeys } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Terms } from './domain/lease.ts';
import type { Note, Viewer } from './domain/views.ts';

const blank: Note = { owner: null, purpose: null };

/** What holders write on their leases. It is sealed with their own keys, so erasing them erases it. */
@Injectable()
export class Notes {
  constructor(
    private readonly directory: Directory,
    private readonly sealer: Sealer,
    private readonly keys: TenantKeys,
  ) {}

  async seal(
    call: Context,
    { owner = null, purpose = null }: Partial<Note>,
  ): Promise<Pick<Terms, 'owner' | 'note'> | Refusal<'unauthenticated'>> {
    if (owner === null && purpose === null) return { owner: null, note: null };
    const note = await this.sealText(call, JSON.stringify({ owner, purpose }));
    if (note instanceof Refusal) return note;
    if (owner === null) return { owner, note };
    const hash = await this.keys.keyedHash(call, 'owners');
    return { owner: hash(`${call.caller.id} ${owner}`).toString('base64url'), note };
  }

  async sealText(call: Context, text: string): Promise<string | Refusal<'unauthenticated'>> {
    const author = (await this.directory.of(call)).byId(call.caller.id);
    if (!author?.dataKey)
      return refuse('unauthenticated', 'The caller is not in the directory, or has been erased.');
    return this.sealer.sealFor(call.tenantId, author, text);
  }

  /** `named` are the resources that the caller asked about, as `type/id`. */
  async viewerOf(call: Context, named: readonly string[]): Promise<Viewer> {
    const directory = await this.directory.of(call);
    return {
      caller: call.caller,
      named: new Set(named),
      nameOf: (id) => directory.byId(id)?.name ?? null,
      noteOn: ({ holder, note }) => {
        const author = directory.byId(holder);
        const opened = author && note !== null ? this.sealer.openFor(call.tenantId, author, note) : null;
        return opened === null ? blank : (JSON.parse(opened) as Note);
      },
    };
  }
}
