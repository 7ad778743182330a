import { resourceName, type Risk, type VersionRef } from '@countersign/contracts';
import type { Catalogue } from '../catalogue.ts';
import { Budget, ExpressionError, OverBudget } from '../cel/budget.ts';
import { asExpressionError } from '../cel/expression.ts';
import { type RuleName, type Scope, truthOf, withLocal } from '../cel/steps.ts';
import { kindOf, toValue } from '../cel/values.ts';
import { type Person, personValue, requestVariables, type Subject } from '../cel/variables.ts';
import type { Definition } from '../definitions/definition.ts';
import { foldForGlob } from '../glob.ts';
import type { People } from '../people.ts';
import { PlanningError } from './planning-error.ts';

/** All that a plan depends on. The same situation always gives the same plan. */
export interface Situation {
  catalogue: Catalogue;
  people: People;
  requester: Person;
  subject: Subject;
  now: Date;
  backlog: number;
  /** From 0 to 100: how often this action has failed. */
  failureRate: number;
  /** In place of what the risk rules give. */
  ratings?: Omit<Risk, 'score' | 'failureRate'>;
  budget?: Budget;
}

/** One request's facts, against which the expressions of every definition are evaluated. */
export class Evaluation {
  readonly situation: Situation;
  readonly chain: string[];
  readonly sponsor: string | null;
  /** What globs are tested against. */
  readonly folded: { action: string; requester: string; resources: string[] };
  private readonly variables: Map<string, unknown>;
  private readonly scope: Scope;
  private readonly ruleValues = new Map<string, unknown>();
  private readonly used = new Set<Definition>();

  constructor(situation: Situation) {
    const { people, requester, subject, now, backlog, budget = new Budget() } = situation;
    this.situation = situation;
    ({ chain: this.chain, sponsor: this.sponsor } = people.chainOf(requester));
    this.folded = {
      action: foldForGlob(subject.action),
      requester: foldForGlob(requester.name),
      resources: (subject.resources ?? []).map((resource) => foldForGlob(resourceName(resource))),
    };
    this.variables = requestVariables(subject, requester, this.chain, now).set('backlog', BigInt(backlog));
    this.scope = { variables: this.variables, budget, rule: (name) => this.rule(name) };
  }

  setRisk(risk: Risk): void {
    this.variables.set('risk', toValue(risk));
    this.ruleValues.clear();
  }

  /** From now on, an expression that cannot do without this variable has no value. */
  withhold(variable: string): void {
    this.variables.delete(variable);
    this.ruleValues.clear();
  }

  /** Notes that the plan rests on a definition other than a policy. */
  use(definition: Definition): void {
    this.used.add(definition);
  }

  usedVersions(kind: Definition['kind']): VersionRef[] {
    return [...this.used].filter((definition) => definition.kind === kind).map(({ ref }) => ref);
  }

  /** Pays for work other than CEL's. */
  spend(owner: Definition, field: string, steps: number): void {
    blame(owner, field, () => this.scope.budget.spend(steps));
  }

  holds(owner: Definition, field: string, source: string, person?: Person): boolean {
    return blame(owner, field, () => {
      const scope = person ? withLocal(this.scope, 'person')(personValue(person)) : this.scope;
      return truthOf(owner.expressions.get(source)?.evaluate(scope));
    });
  }

  number(owner: Definition, field: string, source: string): number {
    return blame(owner, field, () => {
      const value = owner.expressions.get(source)?.evaluate(this.scope);
      if (kindOf(value) === 'a number') return Number(value);
      throw new ExpressionError(`it gave ${kindOf(value)}, where a number is needed`);
    });
  }

  /** A rule is evaluated when it is first read, and only then. */
  private rule({ set, rule }: RuleName): unknown {
    const name = `rules.${set}.${rule}`;
    if (this.ruleValues.has(name)) return this.ruleValues.get(name);
    const ruleSet = this.situation.catalogue.find('rule-set', set);
    const expression = ruleSet?.expressions.get(ruleSet.body.rules[rule] ?? '');
    if (!ruleSet || !expression) throw new ExpressionError(`${name} is not an active rule`);
    this.use(ruleSet);
    try {
      const value = expression.evaluate(this.scope);
      this.ruleValues.set(name, value);
      return value;
    } catch (error) {
      if (!(error instanceof ExpressionError) || error instanceof OverBudget) throw error;
      throw new ExpressionError(`in ${name}, ${error.message}`);
    }
  }
}

function blame<Result>(owner: Definition, field: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new PlanningError(owner, field, asExpressionError(error).message);
  }
}
