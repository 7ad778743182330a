import type { Ballot, Circumstances, RequestEvent } from '@countersign/contracts';

/** All that `evaluate` reads besides the plan, for the revision in force. */
export interface History {
  readonly ballots: readonly Ballot[];
  readonly circumstances: Circumstances;
}

/** Nothing has happened but the votes: every stage is on its first tier, and everyone is in their place. */
export const uneventful: Circumstances = {
  stages: [],
  departures: [],
  discounted: [],
  reassignments: [],
  overriddenBy: [],
};

export const blankHistory: History = { ballots: [], circumstances: uneventful };

/**
 * Adds one of a request's public events, taken in sequence. The server and the offline verifier both count
 * from this. An event with no bearing on the count gives back the same object.
 */
export function remember(history: History, { verb, data }: RequestEvent): History {
  const { ballots, circumstances } = history;
  const { stages, discounted, reassignments, overriddenBy } = circumstances;
  const changed = (changes: Partial<Circumstances>): History => ({
    ballots,
    circumstances: { ...circumstances, ...changes },
  });

  switch (verb) {
    case 'submitted':
    case 'revised':
      return blankHistory;
    case 'voted': {
      const { vote: id, voter, onBehalfOf, decision, follows, signature } = data;
      const algorithm = signature.attested ? null : signature.algorithm;
      const ballot = { id, voter, onBehalfOf, decision, stages: data.stages, algorithm, follows };
      return { ballots: [...ballots, ballot], circumstances };
    }
    case 'escalated':
    case 'stageTimedOut': {
      const progress = { id: data.stage, tier: data.tier, timedOut: verb === 'stageTimedOut' };
      return changed({ stages: [...stages.filter(({ id }) => id !== data.stage), progress] });
    }
    case 'poolsChanged':
      return changed({ departures: data.departures });
    case 'voteDiscounted':
      return changed({
        discounted: [...discounted, { vote: data.vote, stage: data.stage, cause: data.cause }],
      });
    case 'reassigned': {
      const { stage, departed: from, heir: to, seats } = data;
      return changed({ reassignments: [...reassignments, { stage, from, to, seats }] });
    }
    case 'overrideRequested':
      return changed({ overriddenBy: [...overriddenBy, data.admin] });
    case 'overrideLapsed':
      return changed({ overriddenBy: overriddenBy.filter((admin) => admin !== data.admin) });
    default:
      return history;
  }
}
