/** A curve has no sampling error, so a mistake is named only if the curve passes once it is made. */
import { type Attempt, better, descend } from "../../mistakes/descend.ts";
import type { Account, Setting } from "../../mistakes/mistake.ts";
import { Predictor } from "../../mistakes/predict.ts";
import { InputError } from "../../model/errors.ts";
import type { JsonProblem } from "../../model/presets.ts";
import { spread } from "../../numerics/spread.ts";
import { accuracyFor, compare, type Curves, pick } from "../curve_evidence.ts";
import type { Series } from "../evidence.ts";
import type { Examination } from "../examine.ts";
import type { Cause } from "../verdict.ts";
import { aimClocks, type Landmark } from "./clock.ts";
import { type Suspect, suspectsFor } from "./suspects.ts";
import { causeOf } from "./wording.ts";

const FIT_POINTS = 200;
/** The part of the squared error that a cause may leave, so that a slight failure proves nothing. */
const UNEXPLAINED_SHARE = 0.01;
/** A user's own quadrature may misjudge the area that renormalising adds by this part of it. */
const QUADRATURE_ERROR = 0.05;

/** The running integral by the trapezoid rule. */
function areas(t: Float64Array, values: Float64Array): Float64Array {
  let sum = 0;
  return t.map((_, i) => i === 0 ? 0 : sum += (t[i] - t[i - 1]) * (values[i] + values[i - 1]) / 2);
}

function landmarkOf({ quantity, t, values }: Series, tau: number): Landmark {
  const escaped = quantity === "survival" ? values.map((p) => 1 - p) : areas(t, values);
  // A density that is per membrane time, on another clock, has any area.
  const total = escaped[t.length - 1];
  const middle = Math.max(0, escaped.findIndex((level) => level >= total / 2));
  return { t: t[middle] / tau, escaped: escaped[middle] / Math.max(1, total), refractory: 0 };
}

/** The account's curves in the unit of the data. */
function curvesOf(account: Account, predictor: Predictor, series: Series, tau: number): Curves {
  const { t, values, quantity } = series;
  const model = predictor.predict(account);
  let height = 1 / tau;
  if (account.renormalised && quantity !== "survival") {
    const own = t.map((time) => height * model[quantity](time / tau));
    const factor = areas(t, values).at(-1)! / areas(t, own).at(-1)!;
    const dropped = predictor.predict({ problem: account.problem }).survival(t.at(-1)! / tau);
    if (Math.abs(factor - 1) <= QUADRATURE_ERROR * dropped) height *= factor;
  }
  return {
    density: (time) => height * model.density(time / tau),
    lowerDensity: (time) => height * model.lowerDensity(time / tau),
    survival: (time) => model.survival(time / tau),
  };
}

/** The mistakes with which the curve passes: those with nothing to fit first. */
export function curveCauses(series: Series, { problem, settings }: Examination): Cause[] {
  const { quantity, t, values, tol } = series;
  // Without a single passage, every mistake that makes them rare would fit.
  if (values.every((value) => value === Number(quantity === "survival"))) return [];
  const { tau } = settings;
  const tMax = t[t.length - 1] / tau;
  const setting: Setting = { problem: problem as JsonProblem, tMax, step: tMax / t.length };
  const few = pick(series, spread(t.length, FIT_POINTS));
  const peak = quantity === "survival"
    ? 1
    : few.values.reduce((most, g) => Math.max(most, Math.abs(g)), 0);

  const modelOf = (account: Account, points: Series): Curves =>
    curvesOf(account, new Predictor(tMax, accuracyFor(tol), account.stretch), points, tau);
  const attempt = (account: Account | undefined, size: number): Attempt => {
    try {
      const at = account && modelOf(account, few)[quantity];
      const residuals = at
        ? Array.from(
          few.values,
          (value, i) => (value - at(few.t[i])) / (tol * peak + few.valueRounding[i]),
        )
        : [Infinity];
      return { size, residuals, misfit: residuals.reduce((sum, r) => sum + r * r, 0) };
    } catch (error) {
      if (error instanceof InputError) return attempt(undefined, size);
      throw error;
    }
  };
  const most = UNEXPLAINED_SHARE * attempt(setting, 0).misfit;
  const passes = (suspect: Suspect, { size, misfit }: Attempt): boolean => {
    if (!(misfit <= most)) return false;
    const { errors, allowed } = compare(series, modelOf(suspect.account(setting, size)!, series));
    return errors.every((error, i) => Math.abs(error) <= allowed[i]);
  };

  const suspects = aimClocks(
    suspectsFor(problem, "curves"),
    problem,
    landmarkOf(series, tau),
    tMax,
  );
  const guilty = suspects.flatMap((suspect) => {
    const at = (size: number): Attempt => attempt(suspect.account(setting, size), size);
    const { size: range } = suspect;
    const marks = range ? (range.landmarks ?? []).map(([size]) => at(size)) : [at(0)];
    const plain = marks.find((mark) => passes(suspect, mark));
    if (plain) return { suspect, ...plain, isFitted: false };
    if (!range) return [];
    const fitted = descend(at, [...range.starts.map(at), ...marks].reduce(better), range);
    return passes(suspect, fitted) ? { suspect, ...fitted, isFitted: true } : [];
  }).sort((a, b) => Number(a.isFitted) - Number(b.isFitted) || a.misfit - b.misfit);
  return guilty
    .filter(({ suspect }, i) =>
      i === guilty.findIndex((other) => other.suspect.name === suspect.name)
    )
    .map(({ suspect, size }) => causeOf(suspect, size, { setting, settings, isTrain: false }));
}
