/** An expression has no value for these facts. As CEL specifies, `true || error` is still true. */
export class ExpressionError extends Error {
  /** Where in the expression's text, counted from 0. */
  readonly offset: number;

  constructor(message: string, offset = 0) {
    super(message);
    this.offset = offset;
  }
}

/** No operator absorbs this one. */
export class OverBudget extends ExpressionError {
  constructor() {
    super('it takes too many steps');
  }
}

const stepsByDefault = 1_000_000;
const charactersPerStep = 16;

/** Counts work in steps and not in time, so that the server and a verifier give up at the same point. */
export class Budget {
  private stepsLeft: number;

  constructor(steps: number = stepsByDefault) {
    this.stepsLeft = steps;
  }

  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) throw new OverBudget();
  }

  spendOnText(characters: number): void {
    this.spend(1 + characters / charactersPerStep);
  }

  /** Pays to read all of a value. It pays as it goes, since a list can hold another many times over. */
  spendOnValue(value: unknown): void {
    if (typeof value === 'string' || value instanceof Uint8Array) return this.spendOnText(value.length);
    this.spend(1);
    if (Array.isArray(value) || value instanceof Map) for (const part of value) this.spendOnValue(part);
  }
}
