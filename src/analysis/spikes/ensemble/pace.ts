import { OutOfWork } from "../torus_waits.ts";
import type { Orbit } from "./orbit.ts";
import { Span } from "./span.ts";

/** The last coefficients go like this power of the length. */
const ORDER = 11;
export const STEP = { safety: 0.85, growth: 2.5, shrinking: 0.4, shortest: 1e-9 };
/**
 * Nothing under tones is as narrow as this. An error that is left on such a span is the seam between two
 * rules of the kernel, which no shorter span would mend.
 */
const SEAM = 1e-5;

/** Chooses the lengths of spans. The first after a jump learns from that of the period before. */
export class Pace {
  private length: number;
  private readonly afterJumps: number[];

  constructor(private readonly orbit: Orbit, private readonly longest: number) {
    this.length = longest;
    this.afterJumps = orbit.jumps.map(() => longest);
  }

  next(t: number, stop: number): Span {
    const { next, index, isOnJump } = this.orbit.around(t);
    const [end, wanted] = [Math.min(next, stop), isOnJump ? this.afterJumps[index] : this.length];
    if (!(wanted > STEP.shortest)) throw new OutOfWork();
    const length = isOnJump ? wanted : Math.min(wanted, (end - t) / 2);
    return new Span(this.orbit, t, end - t <= wanted / STEP.safety ? end : t + length, isOnJump);
  }

  /** Learns from the error of a span over what is allowed, and says whether the span stands. */
  accepts({ start, length, rooted }: Span, error: number): boolean {
    const excess = this.orbit.jumps.length > 0 ? error : error * Math.min(1, length / SEAM);
    const ideal = STEP.safety * excess ** (-(rooted ? 2 : 1) / ORDER);
    const factor = Math.max(STEP.shrinking, Math.min(STEP.growth, ideal));
    // A span that was refused must not be stretched to the same end again.
    this.length = Math.min(this.longest, length * factor * (excess > 1 ? STEP.safety : 1));
    if (rooted) {
      this.afterJumps[this.orbit.around(start).index] = this.length;
      this.length = Math.min(this.longest, 2 * this.length);
    }
    return excess <= 1;
  }
}
