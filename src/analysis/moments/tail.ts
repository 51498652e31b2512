import { gaussRule } from "../../numerics/legendre.ts";
import { type PeriodicHazard, pieceIntegral, pieceTotal } from "../../theory/hazard.ts";
import { periodicPlace } from "../../numerics/periodic_place.ts";
import type { Moments } from "./moments.ts";

const POINTS = 24;
/** The survival falls by at most about e to this power across one Gauss rule. */
const DECAY_PER_RULE = 2;
/** Once the survival has fallen by e to this power, the rest of the period adds nothing. */
const SPENT = 100;

/** ∫S and ∫s·S over one period, where S is the survival a time s after `start`. */
function firstPeriod({ pieces, period }: PeriodicHazard, start: number): [number, number] {
  const { nodes, weights } = gaussRule(POINTS);
  const { index, within } = periodicPlace(pieces.map((piece) => piece.start), period, start);
  let [area, moment, elapsed] = [0, 0, 0];
  let decay = -pieceIntegral(pieces[index], within);
  // The piece that holds the start comes twice: from there on, and a period later up to there.
  for (let k = 0; k <= pieces.length; k++) {
    const piece = pieces[(index + k) % pieces.length];
    const from = k === 0 ? within : piece.start;
    const to = k === pieces.length ? within : piece.start + piece.length;
    const parts = Math.ceil(pieceTotal(piece) / DECAY_PER_RULE) || 1;
    const width = (to - from) / parts;
    for (let part = 0; part < parts; part++) {
      if (decay + pieceIntegral(piece, from + part * width) > SPENT) return [area, moment];
      nodes.forEach((x, i) => {
        const offset = (part + x) * width;
        const mass = weights[i] * width * Math.exp(-decay - pieceIntegral(piece, from + offset));
        area += mass;
        moment += mass * (elapsed + offset);
      });
    }
    elapsed += to - from;
    decay += pieceTotal(piece);
  }
  return [area, moment];
}

/** The moments of the time still to wait at `start`, under a periodic rate: geometric series. */
export function tailMoments(hazard: PeriodicHazard, start: number): Moments {
  const [area, moment] = firstPeriod(hazard, start);
  const mean = area / -Math.expm1(-hazard.total);
  // The second moment over mean², which stays finite.
  const second = 2 * (moment / area / mean + hazard.period * Math.exp(-hazard.total) / area);
  return { mean, deviation: mean * Math.sqrt(second - 1) };
}
