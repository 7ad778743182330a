import type { Content, Delegation, FieldError, Risk } from '@countersign/contracts';
import { Budget, ExpressionError } from './cel/budget.ts';
import { compileExpression, type Expression } from './cel/expression.ts';
import { toValue } from './cel/values.ts';
import { type Person, requestVariables, type Subject } from './cel/variables.ts';
import { compileGlob, foldForGlob, type Glob } from './glob.ts';
import { GlobText } from './schemas/parts.ts';

/** Anyone may write a delegation, and it is read on every vote, so it gets far less than a plan does. */
const stepsPerDelegation = 20_000;

export type DelegationScope = Pick<Delegation, 'from' | 'until' | 'actions' | 'when'>;

export interface DelegatedRequest {
  content: Subject & Pick<Content, 'chain'>;
  requester: Person;
  risk: Risk;
  now: Date;
}

interface CompiledScope {
  globs: Glob[] | undefined;
  condition: Expression | ExpressionError | undefined;
}

const compiled = new WeakMap<DelegationScope, CompiledScope>();

function compileScope({ actions, when }: Pick<Delegation, 'actions' | 'when'>): CompiledScope {
  const budget = new Budget(stepsPerDelegation);
  return {
    globs: actions?.map(compileGlob),
    condition: when === null ? undefined : compileExpression(when, 'delegation', 'condition', budget),
  };
}

/** What is wrong with a delegation's scope. */
export function delegationFaults({ actions, when }: Pick<Delegation, 'actions' | 'when'>): FieldError[] {
  const faults = (actions ?? []).flatMap((pattern, index) =>
    (GlobText.safeParse(pattern).error?.issues ?? []).map(({ message }) => ({
      field: `actions[${index}]`,
      message,
    })),
  );
  const { condition } = compileScope({ actions: null, when });
  if (!(condition instanceof ExpressionError)) return faults;
  return [...faults, { field: 'when', message: `is not valid CEL: ${condition.message}` }];
}

/** Whether a delegation applies to a request now. A condition that cannot be evaluated does not hold. */
export function delegationCovers(delegation: DelegationScope, request: DelegatedRequest): boolean {
  const { content, requester, risk, now } = request;
  if (!(new Date(delegation.from) <= now && now < new Date(delegation.until))) return false;

  const scope = compiled.get(delegation) ?? compileScope(delegation);
  compiled.set(delegation, scope);
  const { globs, condition } = scope;
  const action = foldForGlob(content.action);
  if (globs && !globs.some((glob) => glob(action))) return false;
  if (!condition) return true;
  if (condition instanceof ExpressionError) return false;

  const variables = requestVariables(content, requester, content.chain, now).set('risk', toValue(risk));
  try {
    return (
      condition.evaluate({ variables, budget: new Budget(stepsPerDelegation), rule: () => null }) === true
    );
  } catch (error) {
    if (error instanceof ExpressionError) return false;
    throw error;
  }
}
