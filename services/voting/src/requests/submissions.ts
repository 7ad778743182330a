import { type Answer, Refusal, type voting } from '@countersign/contracts';
import type { Context } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { propose } from '../domain/authoring.ts';
import { RequestStore } from '../store/request-store.ts';
import { Revisions, type Writing } from './revisions.ts';

export interface Submission extends Omit<Writing, 'revision'> {
  readonly resubmits: string | null;
}

/** Begins a request, whoever asks for it and however. */
@Injectable()
export class Submissions {
  constructor(
    private readonly store: RequestStore,
    private readonly revisions: Revisions,
  ) {}

  /** It fails with a unique violation if the id is taken. */
  async begin(
    context: Context,
    { resubmits, ...writing }: Submission,
  ): Promise<Answer<typeof voting.submitRequest>> {
    const revision = await this.revisions.write(context, { ...writing, revision: 1 });
    if (revision instanceof Refusal) return revision;

    // The parent is locked, so that it cannot end without seeing this child.
    const parentId = writing.proposal.parent;
    return this.store.change(context, parentId ? [parentId] : [], (desk) => {
      const parent = parentId ? desk.find(parentId) : undefined;
      if (parent instanceof Refusal) return parent;
      const events = propose(revision, { parent, resubmits, owner: context.caller.owns ?? null, from: null });
      return events instanceof Refusal ? events : desk.view(desk.apply(undefined, events));
    });
  }
}
