/** A seat that wants `count` different people from a list. */
export interface Demand {
  readonly count: number;
  readonly people: readonly string[];
}

/** How a search reached a seat: `taker` wants `person`, who sits there now. */
type Step<Seat> = { person: string; taker: Seat } | undefined;

/**
 * Puts people in seats, one seat each. Someone already seated moves when that makes room, so the number of
 * places filled is the greatest possible, in whatever order the seats and people come.
 */
export class Matching<Seat extends Demand> {
  private readonly seatOf = new Map<string, Seat>();
  /** For each seat, how many of its people, from the first, are known to be seated. */
  private readonly knownSeated = new Map<Seat, number>();
  /** Seats from which a search has found nobody free. Until a seat is emptied, none ever will. */
  private readonly exhausted = new Set<Seat>();

  /** Fills seats that are empty so far, and returns those left short. No other seat loses a place. */
  fill(seats: readonly Seat[]): Seat[] {
    // With the least choice served first, few people have to move.
    return seats
      .toSorted((one, other) => one.people.length - other.people.length)
      .filter((seat) => {
        let missing = seat.count;
        while (missing > 0 && this.augment(seat)) missing -= 1;
        return missing > 0;
      });
  }

  empty(seats: readonly Seat[]): void {
    for (const person of seats.flatMap((seat) => this.seated(seat))) this.seatOf.delete(person);
    this.knownSeated.clear();
    this.exhausted.clear();
  }

  seated(seat: Seat): string[] {
    return seat.people.filter((person) => this.seatOf.get(person) === seat);
  }

  /** These seats, and all that they compete with: one more person for any would free someone for these. */
  rivals(seats: readonly Seat[]): Set<Seat> {
    const reached = new Set(seats);
    for (const seat of reached) {
      for (const person of seat.people) reached.add(this.seatOf.get(person) ?? seat);
    }
    return reached;
  }

  /** Looks breadth first for a seat with a free person, then moves everyone on the path one seat along. */
  private augment(start: Seat): boolean {
    if (this.seatFreePerson(start)) return true;
    const reached = new Map<Seat, Step<Seat>>([[start, undefined]]);
    for (const taker of reached.keys()) {
      for (const person of taker.people) {
        const seat = this.seatOf.get(person);
        if (!seat || reached.has(seat) || this.exhausted.has(seat)) continue;
        reached.set(seat, { person, taker });
        if (!this.seatFreePerson(seat)) continue;
        for (let step = reached.get(seat); step; step = reached.get(step.taker)) {
          this.seatOf.set(step.person, step.taker);
        }
        return true;
      }
    }
    for (const seat of reached.keys()) this.exhausted.add(seat);
    return false;
  }

  private seatFreePerson(seat: Seat): boolean {
    let index = this.knownSeated.get(seat) ?? 0;
    let person = seat.people[index];
    while (person !== undefined && this.seatOf.has(person)) person = seat.people[(index += 1)];
    this.knownSeated.set(seat, index);
    if (person !== undefined) this.seatOf.set(person, seat);
    return person !== undefined;
  }
}

/** Whether every place can be filled by a different person. Seats that ask for nobody are never enough. */
export function canFill(seats: readonly Demand[]): boolean {
  if (seats.length === 0 || seats.some(({ count, people }) => count < 1 || people.length < count))
    return false;
  return new Matching<Demand>().fill(seats).length === 0;
}

/** The same seats, open only to some of their people. */
export function narrowed(seats: readonly Demand[], keeps: (person: string) => boolean): Demand[] {
  return seats.map(({ count, people }) => ({ count, people: people.filter(keeps) }));
}

/** Everyone in any of some lists, once each. Flattening them first would cost far more with many seats. */
export function everyoneIn(lists: readonly (readonly string[])[]): Set<string> {
  const everyone = new Set<string>();
  for (const list of lists) for (const person of list) everyone.add(person);
  return everyone;
}
