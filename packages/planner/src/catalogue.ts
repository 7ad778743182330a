import {
  type DefinitionKind,
  foldCase,
  type GovernanceAction,
  governanceActions,
} from '@countersign/contracts';
import type { Definition, DefinitionOf, Policy, RiskRule } from './definitions/definition.ts';

/** Finds what matches an action without trying every definition that names its actions in full. */
class ActionIndex<Entry extends Policy | RiskRule> {
  private readonly exact = new Map<string, Entry[]>();
  private readonly patterned: Entry[] = [];

  constructor(entries: readonly Entry[]) {
    for (const entry of entries) {
      if (!entry.matcher.exactActions) this.patterned.push(entry);
      for (const action of entry.matcher.exactActions ?? []) {
        const bucket = this.exact.get(action) ?? [];
        bucket.push(entry);
        this.exact.set(action, bucket);
      }
    }
  }

  find(foldedAction: string): Entry[] {
    const matching = this.patterned.filter(({ matcher }) => matcher.action(foldedAction));
    return [...(this.exact.get(foldedAction) ?? []), ...matching].toSorted(byName);
  }
}

/** Not by locale, so that a plan comes out the same on every machine. */
function byName({ ref: first }: Definition, { ref: second }: Definition): number {
  return first.name < second.name ? -1 : 1;
}

function keyOf(kind: DefinitionKind, name: string): string {
  return `${kind}/${foldCase(name)}`;
}

/** The definitions in force: one version of each name. It never changes. */
export class Catalogue {
  private readonly definitions = new Map<string, Definition>();
  private policyIndex: ActionIndex<Policy> | undefined;
  private riskRuleIndex: ActionIndex<RiskRule> | undefined;

  /** Of two with one name, the later stands. */
  constructor(definitions: Iterable<Definition> = []) {
    for (const definition of definitions) {
      this.definitions.set(keyOf(definition.kind, definition.ref.name), definition);
    }
  }

  with(...replacements: Definition[]): Catalogue {
    return new Catalogue([...this.definitions.values(), ...replacements]);
  }

  without(kind: DefinitionKind, name: string): Catalogue {
    const removed = this.find(kind, name);
    return new Catalogue(this.definitions.values().filter((definition) => definition !== removed));
  }

  find<Kind extends DefinitionKind>(kind: Kind, name: string): DefinitionOf<Kind> | undefined {
    const definition = this.definitions.get(keyOf(kind, name));
    return definition && isKind(definition, kind) ? definition : undefined;
  }

  /** In the order of their names. */
  all<Kind extends DefinitionKind>(kind: Kind): DefinitionOf<Kind>[] {
    return [...this.definitions.values()].filter((definition) => isKind(definition, kind)).toSorted(byName);
  }

  policiesFor(foldedAction: string): Policy[] {
    this.policyIndex ??= new ActionIndex(this.all('policy'));
    return this.policyIndex.find(foldedAction);
  }

  /** The governance actions that some policy names, whatever the rest of its `match` says. */
  governed(): GovernanceAction[] {
    return governanceActions.filter((action) => this.policiesFor(action).length > 0);
  }

  riskRulesFor(foldedAction: string): RiskRule[] {
    this.riskRuleIndex ??= new ActionIndex(this.all('risk-rule'));
    return this.riskRuleIndex.find(foldedAction);
  }
}

function isKind<Kind extends DefinitionKind>(
  definition: Definition,
  kind: Kind,
): definition is DefinitionOf<Kind> {
  return definition.kind === kind;
}
