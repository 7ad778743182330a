import type { CastVote, Event } from './request.ts';
import { isDiscounted, type Planned } from './tally.ts';
import type { People, World } from './world.ts';

export function holdsKey(people: People, person: string, keyId: string | null): boolean {
  return people.byId(person)?.keys.some(({ id }) => id === keyId) ?? false;
}

/** Stops counting each approval whose key has been revoked. Its voter may approve again with another key. */
export function discountRevoked(request: Planned, { people }: World): Event[] {
  return request.votes
    .filter(
      (cast) => cast.revision === request.revision && cast.decision === 'approve' && isRevoked(cast, people),
    )
    .flatMap(({ vote, voter, stages }) =>
      stages
        .filter((stage) => !isDiscounted(request, vote, stage))
        .map((stage): Event => ({
          verb: 'voteDiscounted',
          data: { vote, voter, stage, cause: 'key-revoked' },
        })),
    );
}

function isRevoked({ voter, signature, directoryVersion }: CastVote, people: People): boolean {
  // A directory that is older than the vote's may lack the key only because it is new.
  return (
    !signature.attested && people.version > directoryVersion && !holdsKey(people, voter, signature.keyId)
  );
}
