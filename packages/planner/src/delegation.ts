import type { Content, Delegation, FieldError, Risk } from '@countersign/contracts';
import { Budget, ExpressionError } from './cel/budget.ts';
import { asExpressionError, compileExpression, type Expression } from './cel/expression.ts';
import { toValue } from './cel/values.ts';
import { type Person, requestVariables, type Subject } from './cel/variables.ts';
import { matchesGlob } from './glob.ts';

/** Anyone may write a delegation, and it is read on every vote, so it gets far less than a plan does. */
const stepsPerDelegation = 20_000;

export type DelegationScope = Pick<Delegation, 'from' | 'until' | 'actions' | 'when'>;

export interface DelegatedRequest {
  content: Subject & Pick<Content, 'chain'>;
  requester: Person;
  risk: Risk;
  now: Date;
}

const conditions = new WeakMap<DelegationScope, Expression | ExpressionError>();

function compileCondition(when: string): Expression | ExpressionError {
  return compileExpression(when, 'delegation', 'condition', new Budget(stepsPerDelegation));
}

/** What is wrong with a delegation's condition, if anything. */
export function delegationFault(when: string): FieldError | undefined {
  const condition = compileCondition(when);
  if (!(condition instanceof ExpressionError)) return undefined;
  return { field: 'when', message: `is not valid CEL: ${condition.message}` };
}

/** Whether a delegation applies to a request now. A condition that cannot be evaluated does not hold. */
export function delegationCovers(delegation: DelegationScope, request: DelegatedRequest): boolean {
  const { from, until, actions, when } = delegation;
  const { content, requester, risk, now } = request;
  if (!(Date.parse(from) <= now.getTime() && now.getTime() < Date.parse(until))) return false;
  if (actions && !actions.some((pattern) => matchesGlob(pattern, content.action))) return false;
  if (when === null) return true;

  const condition = conditions.get(delegation) ?? compileCondition(when);
  conditions.set(delegation, condition);
  if (condition instanceof ExpressionError) return false;
  const variables = requestVariables(content, requester, content.chain, now).set('risk', toValue(risk));
  try {
    return (
      condition.evaluate({ variables, budget: new Budget(stepsPerDelegation), rule: () => null }) === true
    );
  } catch (error) {
    asExpressionError(error);
    return false;
  }
}
