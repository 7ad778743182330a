import type { Lease } from '../src/domain/lease.ts';

/** The rules of the queue, written as slowly and plainly as they can be, to check the scripts against. */
export class NaiveLocks {
  readonly held = new Set<Lease>();
  readonly waiting = new Set<Lease>();

  get live(): Lease[] {
    return [...this.held, ...this.waiting].sort((left, right) => left.ticket - right.ticket);
  }

  end(lease: Lease): void {
    this.held.delete(lease);
    this.waiting.delete(lease);
  }

  isBlocked(lease: Lease): boolean {
    const running = [...this.held].filter((other) => other.request && other.holder === lease.holder);
    return this.aheadOf(lease).length > 0 || running.length >= (lease.capacity ?? Infinity);
  }

  /** Whether an owner waits for itself, by way of owners who pass a test. */
  isInCycle(owner: string, through: (other: string) => boolean = () => true): boolean {
    const reached = new Set(this.awaitedBy(owner));
    for (const other of reached) {
      if (through(other)) for (const next of this.awaitedBy(other)) reached.add(next);
    }
    return reached.has(owner);
  }

  firstTicketOf(owner: string): number {
    return Math.min(...this.live.filter((lease) => nameOfOwner(lease) === owner).map(({ ticket }) => ticket));
  }

  private awaitedBy(owner: string): string[] {
    const waits = [...this.waiting].filter((lease) => nameOfOwner(lease) === owner);
    return waits.flatMap((lease) => this.aheadOf(lease)).map(nameOfOwner);
  }

  private aheadOf(lease: Lease): Lease[] {
    const conflicts = (other: Lease): boolean =>
      other.resources.some((theirs) =>
        lease.resources.some(
          (mine) =>
            mine.type === theirs.type &&
            mine.id === theirs.id &&
            [mine.mode, theirs.mode].includes('exclusive'),
        ),
      );
    return this.live.filter(
      (other) => other !== lease && (this.held.has(other) || other.ticket < lease.ticket) && conflicts(other),
    );
  }
}

export function nameOfOwner({ id, holder, owner }: Lease): string {
  return JSON.stringify(owner === null ? id : [holder, owner]);
}
