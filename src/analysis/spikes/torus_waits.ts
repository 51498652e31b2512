/** The waits after restarts at the nodes of a torus, each solved once for all grids that have it. */
import { UnsupportedError } from "../../model/errors.ts";

import { forcingsOf, type ReducedProblem } from "../../numerics/reduce.ts";
import type { PassageLaw } from "../../solvers/volterra/passage_law.ts";
import { massesOf, totalMass } from "../masses.ts";
import { lawUpTo, LEAST_LOG_SURVIVAL, LEAST_SURVIVAL, leftOver } from "../moments/passes.ts";
import { forgettingTime, settlingTime, slowestPeriod } from "../outlook.ts";
import { problemAfterRestart } from "./restart.ts";
import { isRare, longestWait, type Task } from "./task.ts";
import { type Axis, type Torus, turned } from "./torus.ts";

/** From the lag `start` on, a wait has forgotten its restart. It is solved for `length` beyond that. */
export interface Ageing {
  start: number;
  length: number;
}

/** In units of 1/leak. It is irrational, so that it is no whole number of periods of any harmonic. */
const AGED_LENGTH = Math.SQRT2;
/** If P falls by more than this factor in the later half of a wait, following it to its end costs little. */
const QUICK_FALL = 1e-4;
/** A wait that is followed to its end stops once P is this part of the accuracy. */
const NEGLIGIBLE_SURVIVAL = 1e-4;
/** A smaller loss over the aged stretch leaves the rate with too few digits, or none. */
const LEAST_LOSS = 1e-290;

/** Thrown when the waits of a grid would take more panels than are left. */
export class OutOfWork extends Error {}

export class TorusWaits {
  /** Missing where the waits are followed until no path is left. */
  ageing?: Ageing;
  /** The largest share of the paths that any wait has lost or made up. */
  defect = 0;
  private readonly laws = new Map<string, PassageLaw>();
  private readonly log: boolean;

  constructor(private readonly task: Task, readonly accuracy: number, private panelsLeft: number) {
    const { firing } = task;
    this.log = isRare(firing);
    if (firing.leak === 0) return;
    const start = forgettingTime(problemAfterRestart(firing, 0), accuracy);
    this.ageing = { start, length: AGED_LENGTH / firing.leak };
  }

  /** The waits from all nodes. */
  async on(torus: Torus): Promise<PassageLaw[]> {
    const { axes, nodes } = torus;
    const keys = nodes.map((angles) => [axes.length, ...angles].join());
    const [missing, granted] = [keys.filter((key) => !this.laws.has(key)).length, this.panelsLeft];
    let solved = 0;
    for (const [j, key] of keys.entries()) {
      if (this.laws.has(key)) continue;
      const problem = this.problemAt(axes, nodes[j]);
      const law = this.solve(problem, this.accuracy);
      this.panelsLeft -= law.panels.length;
      if (this.ageing && this.endsSoon(problem, law)) {
        this.ageing = undefined;
        this.laws.clear();
        return this.on(torus);
      }
      this.laws.set(key, law);
      const ended = totalMass(massesOf(law.panels, 0, law.end));
      this.defect = Math.max(this.defect, Math.abs(ended + (this.ageing ? leftOver(law) : 0) - 1));
      if ((granted - this.panelsLeft) / ++solved * missing > granted) throw new OutOfWork();
      await this.task.progress(solved / missing);
    }
    const laws = keys.map((key) => this.laws.get(key)!);
    if (this.ageing) requireSpikes(laws, this.ageing);
    return laws;
  }

  /** The wait from one node, solved anew at another accuracy. */
  probe({ axes, nodes }: Torus, node: number, accuracy: number): PassageLaw {
    return this.solve(this.problemAt(axes, nodes[node]), accuracy);
  }

  private problemAt(axes: readonly Axis[], angles: readonly number[]): ReducedProblem {
    return problemAfterRestart(turned(this.task.firing, axes, angles), 0);
  }

  private endsSoon(problem: ReducedProblem, law: PassageLaw): boolean {
    const { start, length } = this.ageing!;
    const halfway = (settlingTime(forcingsOf(problem)) + start) / 2;
    const least = this.log ? LEAST_LOG_SURVIVAL : LEAST_SURVIVAL;
    return !(law.survival(start + length) > Math.max(least, QUICK_FALL * law.survival(halfway)));
  }

  private solve(problem: ReducedProblem, accuracy: number): PassageLaw {
    const { ageing, log } = this;
    if (ageing) return lawUpTo(problem, ageing.start + ageing.length, accuracy, log);
    // Before the threshold has relaxed, nothing says how long the paths that are left will stay.
    const relaxed = settlingTime(forcingsOf(problem));
    const least = (t: number): number =>
      t < relaxed ? LEAST_SURVIVAL : NEGLIGIBLE_SURVIVAL * accuracy;
    const horizon = longestWait(this.task.firing, slowestPeriod(problem));
    return lawUpTo(problem, horizon, accuracy, false, least);
  }
}

function requireSpikes(laws: readonly PassageLaw[], { start, length }: Ageing): void {
  const loss = (law: PassageLaw): number => totalMass(massesOf(law.panels, start, start + length));
  if (laws.some((law) => loss(law) > LEAST_LOSS)) return;
  throw new UnsupportedError(
    `the neuron fires less than once in ${
      1 / LEAST_LOSS
    } membrane times; give more noise or more drive`,
  );
}
