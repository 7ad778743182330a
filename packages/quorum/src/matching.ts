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

  /** Fills a seat that is empty so far, and says whether it is now full. No other seat loses a place. */
  fill(seat: Seat): boolean {
    let missing = seat.count;
    for (const person of seat.people) {
      if (missing === 0) break;
      if (this.seatOf.has(person)) continue;
      this.seatOf.set(person, seat);
      missing -= 1;
    }
    while (missing > 0 && this.augment(seat)) missing -= 1;
    return missing === 0;
  }

  empty(seat: Seat): void {
    for (const person of this.seated(seat)) this.seatOf.delete(person);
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

  /** Looks breadth first for a free person, then moves everyone on the path to them one seat along. */
  private augment(start: Seat): boolean {
    const reached = new Map<Seat, Step<Seat>>([[start, undefined]]);
    for (const seat of reached.keys()) {
      for (const person of seat.people) {
        const taken = this.seatOf.get(person);
        if (taken) {
          if (!reached.has(taken)) reached.set(taken, { person, taker: seat });
          continue;
        }
        for (let step: Step<Seat> = { person, taker: seat }; step; step = reached.get(step.taker)) {
          this.seatOf.set(step.person, step.taker);
        }
        return true;
      }
    }
    return false;
  }
}

/** Whether every place can be filled by a different person. Seats that ask for nobody are never enough. */
export function canFill(seats: readonly Demand[]): boolean {
  const matching = new Matching<Demand>();
  return seats.length > 0 && seats.every((seat) => seat.count > 0 && matching.fill(seat));
}

/** The same seats, open only to some of their people. */
export function narrowed(seats: readonly Demand[], keeps: (person: string) => boolean): Demand[] {
  return seats.map(({ count, people }) => ({ count, people: people.filter(keeps) }));
}
