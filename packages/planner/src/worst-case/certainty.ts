import { Refusal, type Risk } from '@countersign/contracts';
import { Budget } from '../cel/budget.ts';
import type { Person } from '../cel/variables.ts';
import type { Definition, Policy, RiskRule } from '../definitions/definition.ts';
import { Evaluation, type Situation } from '../planning/evaluation.ts';
import { attempt } from '../planning/planning-error.ts';
import { assessRisk, scoreRisk } from '../planning/risk.ts';

/** `undefined`: it depends on a fact that is withheld. */
export type Truth = boolean | undefined;

/** Each above 0, in hundredths. The highest comes first, since it is the likeliest to differ. */
const failureRates = Array.from({ length: 10_000 }, (_, step) => (10_000 - step) / 100);
/** Enough to try dozens of conditions at every failure rate. Past it, nothing more is certain. */
const steps = 20_000_000;

/**
 * Says whether a condition holds whatever the time, the backlog and the failure rate are. It evaluates the
 * condition without them: CEL settles `false && x` and `true || x` where `x` has no value, and nothing else.
 */
export class Certainty {
  private readonly evaluation: Evaluation;
  private readonly knowsRequester: boolean;
  /** Absent when a risk rule depends on a withheld fact. */
  private readonly ratings: Risk | undefined;

  constructor(situation: Situation, requester: 'as named' | 'anyone') {
    this.evaluation = new Evaluation({ ...situation, budget: new Budget(steps) });
    this.knowsRequester = requester === 'as named';
    for (const variable of ['now', 'backlog']) this.evaluation.withhold(variable);
    if (!this.knowsRequester) this.evaluation.withhold('requester');

    const rules = situation.catalogue.riskRulesFor(this.evaluation.folded.action);
    const risk = attempt(() => assessRisk(this.evaluation));
    const isRated = !(risk instanceof Refusal) && rules.every((rule) => this.matches(rule) !== undefined);
    this.ratings = isRated ? risk : undefined;
  }

  /** The folded action and resources of the request. */
  get subject(): { action: string; resources: readonly string[] } {
    return this.evaluation.folded;
  }

  /** A condition that is left out holds. */
  holds(owner: Definition, source: string | undefined, person?: Person): Truth {
    if (source === undefined) return true;
    const evaluate = (): Truth => {
      const truth = attempt(() => this.evaluation.holds(owner, 'condition', source, person));
      return truth instanceof Refusal ? undefined : truth;
    };
    return evaluate() ?? this.atEveryFailureRate(evaluate);
  }

  /** For a definition whose action matches. */
  matches(definition: Policy | RiskRule): Truth {
    const { requester, resource } = definition.matcher;
    if (resource && !this.subject.resources.some(resource)) return false;
    if (requester && this.knowsRequester && !requester(this.evaluation.folded.requester)) return false;
    const when = this.holds(definition, definition.body.match?.when);
    return when && requester && !this.knowsRequester ? undefined : when;
  }

  /** The rate is a tenth of the risk score, so most conditions on risk come out the same over all its range. */
  private atEveryFailureRate(evaluate: () => Truth): Truth {
    const { ratings, evaluation } = this;
    if (!ratings) return undefined;
    const at = (failureRate: number): Truth => {
      evaluation.setRisk(scoreRisk(ratings, failureRate));
      return evaluate();
    };
    const first = at(0);
    const isConstant = first !== undefined && failureRates.every((rate) => at(rate) === first);
    evaluation.withhold('risk');
    return isConstant ? first : undefined;
  }
}
