import { type Budget, ExpressionError, OverBudget } from './budget.ts';
import { kindOf } from './values.ts';

export interface RuleName {
  set: string;
  rule: string;
}

/** What an expression is evaluated against. */
export interface Scope {
  variables: ReadonlyMap<string, unknown>;
  budget: Budget;
  rule: (name: RuleName) => unknown;
}

/** A compiled piece of an expression. */
export type Step = (scope: Scope) => unknown;

/** Making an error costs far more than any other step. */
const stepsPerError = 100;

export function truthOf(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new ExpressionError(`a condition gave ${kindOf(value)}, where true or false is needed`);
}

/**
 * CEL's `||` and `exists` when `decisive` is true, and its `&&` and `all` when it is false. One decisive
 * operand settles the result. Without one, an error in any operand is the result.
 */
export function settle<Item>(
  decisive: boolean,
  items: Iterable<Item>,
  evaluate: (item: Item) => unknown,
  budget: Budget,
): boolean {
  let firstError: ExpressionError | undefined;
  for (const item of items) {
    try {
      if (truthOf(evaluate(item)) === decisive) return decisive;
    } catch (error) {
      if (!(error instanceof ExpressionError) || error instanceof OverBudget) throw error;
      budget.spend(stepsPerError);
      firstError ??= error;
    }
  }
  if (firstError) throw firstError;
  return !decisive;
}

/** A scope with one more variable, and the means to set it. */
export function withLocal(scope: Scope, name: string): (value: unknown) => Scope {
  const variables = new Map(scope.variables);
  const inner = { ...scope, variables };
  scope.budget.spend(variables.size);
  return (value) => {
    variables.set(name, value);
    return inner;
  };
}

type Loop = (items: unknown[], bodies: ((item: unknown) => unknown)[], budget: Budget) => unknown;

const itself = (item: unknown): unknown => item;

/** CEL's comprehensions. `map` takes an optional filter before its transform. */
export const loops: ReadonlyMap<string, Loop> = new Map(
  Object.entries<Loop>({
    all: (items, [test = itself], budget) => settle(false, items, test, budget),
    exists: (items, [test = itself], budget) => settle(true, items, test, budget),
    exists_one: (items, [test = itself]) => items.filter((item) => truthOf(test(item))).length === 1,
    filter: (items, [test = itself]) => items.filter((item) => truthOf(test(item))),
    map: (items, [first = itself, second]) =>
      second ? items.filter((item) => truthOf(first(item))).map(second) : items.map(first),
  }),
);
