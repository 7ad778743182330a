import { type ASTNode, ParseError, TypeError as CelTypeError } from '@marcbachmann/cel-js';
import { Budget, ExpressionError, OverBudget } from './budget.ts';
import { Compiler } from './compiler.ts';
import { type Dialect, dialects } from './dialects.ts';
import type { RuleName, Step } from './steps.ts';

const longestExpression = 8000;

export interface Expression {
  evaluate: Step;
  /** The named rules that it reads. */
  rules: readonly RuleName[];
}

/** What an expression must give, and the static types that can. */
const results = {
  condition: { types: ['bool', 'dyn'], words: 'true or false' },
  number: { types: ['int', 'uint', 'double', 'dyn'], words: 'a number' },
  any: undefined,
};

export type ResultKind = keyof typeof results;

/** Compiles CEL, or says why it cannot be. The expressions of one document share a budget. */
export function compileExpression(
  source: string,
  dialect: Dialect,
  result: ResultKind,
  budget: Budget = new Budget(),
): Expression | ExpressionError {
  if (source.length > longestExpression) {
    return new ExpressionError(`it has more than ${longestExpression} characters`);
  }
  try {
    const parsed = dialects[dialect].parse(source);
    refuseComputedKeys(parsed.ast);
    const { type = 'dyn', error } = parsed.check();
    if (error) throw error;
    const needed = results[result];
    if (needed && !needed.types.includes(type)) {
      return new ExpressionError(`its type is ${type}, where ${needed.words} is needed`);
    }
    const compiler = new Compiler(budget);
    const evaluate = compiler.compile(parsed.ast);
    refuseRunaway(evaluate, budget);
    return { evaluate, rules: compiler.rules };
  } catch (error) {
    return asExpressionError(error);
  }
}

/** The type of `{x: x}` is twice the size of `x`'s, so a short chain of them would swamp the type checker. */
function refuseComputedKeys(node: ASTNode): void {
  if (node.op === 'map' && node.args.some(([key]) => key.op !== 'value')) {
    throw new ExpressionError("a map's keys must be written out, as in {'a': 1}", node.start);
  }
  for (const part of [node.args].flat(3)) {
    if (typeof part === 'object' && part !== null && 'op' in part) refuseComputedKeys(part);
  }
}

/** An expression that is too costly with no request at all would be so for every request that reached it. */
function refuseRunaway(evaluate: Step, budget: Budget): void {
  try {
    evaluate({ variables: new Map(), budget, rule: () => null });
  } catch (error) {
    if (error instanceof OverBudget || !(error instanceof ExpressionError)) throw error;
  }
}

/** Whatever an expression is to blame for. Anything else is a fault of ours, and is thrown on. */
export function asExpressionError(error: unknown): ExpressionError {
  if (error instanceof ExpressionError) return error;
  if (error instanceof ParseError || error instanceof CelTypeError) {
    return new ExpressionError(error.summary, error.range?.start);
  }
  if (error instanceof RangeError) return new ExpressionError('it is nested too deeply');
  throw error;
}
