/** The law of waits of which some did not end while they were watched, without a model. */
import { momentsOf, type Wait } from "./observations.ts";

/** A wait, with the fall of the survival at it and the survival after it. */
interface Drop extends Wait {
  fall: number;
  survival: number;
}

/** Kaplan and Meier's estimate at each wait, shortest first. It does not fall at a survivor. */
export function kaplanMeier(waits: readonly Wait[]): Drop[] {
  let [atRisk, survival] = [momentsOf(waits).count, 1];
  return waits.toSorted((a, b) => a.length - b.length).map((wait) => {
    const fall = wait.outcome === "survived" ? 0 : survival * wait.weight / atRisk;
    survival -= fall;
    atRisk -= wait.weight;
    return { ...wait, fall, survival };
  });
}
