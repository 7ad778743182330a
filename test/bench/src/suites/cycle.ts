import { type Contender, type CycleTimes, runCycle } from '../cycle/contender.ts';
import { countersignContender } from '../cycle/countersign.ts';
import { floorContender } from '../cycle/floor.ts';
import { forSeconds, latencies, median } from '../measure.ts';
import type { Suite } from '../suite.ts';

const crowd = 32;

/** A contender, and what its runs have measured. */
class Lane {
  private readonly contender: Contender;
  private readonly rates: number[] = [];
  private readonly lone: CycleTimes[] = [];

  constructor(contender: Contender) {
    this.contender = contender;
  }

  /** The clock runs until the contender has caught up, so work that it puts off is still paid for. */
  async run(seconds: number, clients: number) {
    const began = performance.now();
    const cycles = await forSeconds(seconds, clients, (index) => runCycle(this.contender, index));
    const ended = await this.contender.caughtUp(cycles.length);
    return { cycles, perSecond: (1000 * cycles.length) / (ended - began) };
  }

  async measure(seconds: number): Promise<void> {
    // It has been idle through the others' turns.
    await this.run(seconds / 4, crowd);
    this.rates.push((await this.run(seconds, crowd)).perSecond);
    this.lone.push(...(await this.run(seconds / 2, 1)).cycles);
  }

  figures() {
    return {
      perSecond: median(this.rates),
      ...latencies(this.lone.map(({ cycleMs }) => cycleMs)),
      voteP50Ms: median(this.lone.map(({ voteMs }) => voteMs)),
      decisionP50Ms: median(this.lone.map(({ decisionMs }) => decisionMs)),
    };
  }
}

/** The whole path from submit to decision, beside the floor. `perSecond` is with 32 clients, the rest with one. */
export const cycle: Suite = async (rig, { seconds, repeats }) => {
  const lanes = {
    countersign: new Lane(await countersignContender(await rig.countersign())),
    countersignSplit: new Lane(await countersignContender(await rig.countersign({ split: true }))),
    floor: new Lane(await floorContender(rig)),
  };

  for (const lane of Object.values(lanes)) await lane.run(seconds, crowd);
  // They take turns, so that a slow spell of the machine falls on all of them.
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const lane of Object.values(lanes)) await lane.measure(seconds);
  }

  const countersign = lanes.countersign.figures();
  const floor = lanes.floor.figures();
  return {
    figures: { countersign, countersignSplit: lanes.countersignSplit.figures(), floor },
    targets: [
      {
        what: "share of the floor's throughput",
        measured: (100 * countersign.perSecond) / floor.perSecond,
        unit: '%',
        atLeast: 25,
      },
      { what: 'median vote', measured: countersign.voteP50Ms, unit: 'ms', under: 50 },
      { what: 'median decision', measured: countersign.decisionP50Ms, unit: 'ms', under: 100 },
    ],
  };
};
