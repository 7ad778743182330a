import { type Draft, invalid, Refusal, refuse } from '@countersign/contracts';
import { type Catalogue, type Definition, readDefinition, SourceDocument } from '@countersign/planner';
import { type Context, Database } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { findVersion, noSuchVersion, toDefinition } from '../definitions/version-rows.ts';

/** Each kind after those that it may name. */
const readingOrder: Draft['kind'][] = ['rule-set', 'chain', 'risk-rule', 'policy'];

type Invalid = Refusal<'validation'>;

@Injectable()
export class Drafts {
  constructor(private readonly database: Database) {}

  /** The catalogue as it would be with the drafts in force. Nothing is stored. */
  async layOver(active: Catalogue, drafts: readonly Draft[], context: Context): Promise<Catalogue | Invalid> {
    let catalogue = active;
    const ordered = readingOrder.flatMap((kind) =>
      [...drafts.entries()].filter(([, draft]) => draft.kind === kind),
    );
    for (const [index, draft] of ordered) {
      const definition = await this.read(draft, catalogue, context);
      if (definition instanceof Refusal) return within(`drafts[${index}]`, definition);
      catalogue = catalogue.with(definition);
    }
    return catalogue;
  }

  private async read(draft: Draft, catalogue: Catalogue, context: Context): Promise<Definition | Invalid> {
    const { kind, name, version, document } = draft;
    if (document !== undefined) {
      if (version !== undefined) return invalid('version', 'cannot be given with a document');
      const source = new SourceDocument(typeof document === 'string' ? document : JSON.stringify(document));
      return readDefinition(source, { kind, name, catalogue });
    }
    if (name === undefined) return invalid('name', 'is required without a document');
    const sought = { kind, name, version };
    const stored = await this.database.read(context, (tx) => findVersion(tx, sought));
    if (stored) return toDefinition(stored);
    return refuse('validation', noSuchVersion(sought).detail, {
      errors: [{ field: 'name', message: 'is not stored' }],
    });
  }
}

function within(place: string, { detail, facts }: Invalid): Invalid {
  const errors = facts.errors?.map((error) => ({
    ...error,
    field: error.field ? `${place}.${error.field}` : place,
  }));
  return refuse('validation', `In ${place}: ${detail}`, { errors });
}
