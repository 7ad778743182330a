import { type Decision, invalid, refuse, Refusal } from '@countersign/contracts';
import { starvedStage } from '@countersign/quorum';
import { couldVote, delegatesOf, delegatorsOf } from './delegation.ts';
import { countOf, hasVotedIn, type Planned, spentIn, type Stage } from './tally.ts';
import type { World } from './world.ts';

/** Who would vote, in whose seat, and how. */
export interface Intent {
  readonly voter: string;
  readonly holder: string;
  readonly decision: Decision;
}

export type Objection = Refusal<'not-eligible' | 'already-voted'>;

/** Why a stage would not take a vote, or `undefined` when it would. */
export function objectionTo(
  request: Planned,
  stage: Stage,
  intent: Intent,
  world: World,
): Objection | undefined {
  const { voter, holder, decision } = intent;
  const { id, state, eligible, reserved } = stage.tally;
  const spent = spentIn(countOf(request).stages, stage.policy);
  const used = (person: string): boolean => spent.has(person) || hasVotedIn(stage, person);

  const entitled =
    couldVote(request, stage.planned, voter, world) &&
    (holder === voter || delegatesOf(request, stage.planned, holder, world).has(voter));
  if (used(voter) || (entitled && used(holder))) {
    const whose = used(voter) ? 'Your' : "That seat's";
    return refuse(
      'already-voted',
      `${whose} vote under policy ${stage.policy} is cast already, and a person counts once.`,
    );
  }
  if (state !== 'open') return refuse('not-eligible', `Stage ${id} is not open: it is ${state}.`);
  if (!entitled || !eligible.includes(holder)) {
    const seat = holder === voter ? 'no seat' : `no delegated seat of ${holder}`;
    return refuse('not-eligible', `You have ${seat} in stage ${id}.`);
  }
  if (decision !== 'approve') return undefined;

  const { ballots, circumstances } = request.history;
  const starved =
    holder === voter
      ? reserved.find(({ person }) => person === voter)?.for
      : starvedStage(request.plan, ballots, circumstances, { stage: id, voter, holder });
  if (!starved) return undefined;
  const detail = `This approval would leave stage ${starved} without enough people, since a person counts once.`;
  return refuse('not-eligible', detail, { stage: starved });
}

/** The seats that someone might fill: their own, then those of their delegators who may still vote. */
export function holdersFor(request: Planned, voter: string, world: World): string[] {
  const { stages } = countOf(request);
  const delegators = delegatorsOf(world.people, voter).filter((holder) =>
    stages.some((stage) => stage.tally.eligible.includes(holder) || hasVotedIn(stage, holder)),
  );
  return [voter, ...delegators];
}

/** The holders of the seats in which a stage would take this person's vote now. */
export function seatsOpenTo(
  request: Planned,
  stage: Stage,
  voter: string,
  decision: Decision,
  world: World,
): string[] {
  if (request.state !== 'pending') return [];
  return holdersFor(request, voter, world).filter(
    (holder) =>
      stage.tally.eligible.includes(holder) &&
      !objectionTo(request, stage, { voter, holder, decision }, world),
  );
}

/** The stages that a vote names, if every one of them takes it. */
export function namedStages(
  request: Planned,
  ids: readonly string[],
  intent: Intent,
  world: World,
): Stage[] | Objection | Refusal<'validation'> {
  const named: Stage[] = [];
  for (const [index, id] of ids.entries()) {
    const stage = countOf(request).stages.find(({ tally }) => tally.id === id);
    if (!stage) return invalid(`stages[${index}]`, 'is not a stage of this request');
    if (named.some(({ policy }) => policy === stage.policy)) {
      return invalid(
        `stages[${index}]`,
        `is a second stage of policy ${stage.policy}, where a person counts once`,
      );
    }
    const objection = objectionTo(request, stage, intent, world);
    if (objection) return objection;
    named.push(stage);
  }
  return named;
}

/** The first open stage of each policy that takes the vote. One that is still needed goes before one that is not. */
export function defaultStages(request: Planned, intent: Intent, world: World): Stage[] | Objection {
  const chosen: Stage[] = [];
  const objections: Objection[] = [];
  for (const stages of Map.groupBy(countOf(request).stages, ({ policy }) => policy).values()) {
    // Sent twice, an abstention must not spread to the next stage along.
    const abstained = stages.some((stage) => stage.tally.state === 'open' && hasVotedIn(stage, intent.voter));
    if (abstained && intent.decision === 'abstain') {
      objections.push(refuse('already-voted', 'You have already voted, and a vote cannot be changed.'));
      continue;
    }
    const first = stages
      .toSorted((one, other) => Number(other.tally.needed) - Number(one.tally.needed))
      .find((stage) => {
        const objection = objectionTo(request, stage, intent, world);
        if (objection) objections.push(objection);
        return !objection;
      });
    if (first) chosen.push(first);
  }
  return chosen.length > 0
    ? chosen
    : (mostTelling(objections) ?? refuse('not-eligible', 'No open stage has a seat for you.'));
}

/** Of several objections, one that says more than "you have no seat here". */
export function mostTelling<Reason extends Refusal>(objections: readonly Reason[]): Reason | undefined {
  return (
    objections.find(({ facts }) => facts.stage) ?? objections.find(({ code }) => code === 'already-voted')
  );
}
