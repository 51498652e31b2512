/**
 * An error that falls as a power of the step. Its shape is the solver's own, so it is predicted from
 * the answer to the same problem on a coarser grid.
 */
import type { Cause } from "../../check/verdict.ts";
import { MISTAKES } from "../../mistakes/table.ts";
import type { Range } from "../../suite/domain.ts";
import { gridCutAt, gridWithin, isWhole, stepCount } from "../../suite/grid_fields.ts";
import type { Question } from "../../suite/subject.ts";
import { type GridRefinement, type Inquiry, putToTrial } from "./inquiry.ts";
import { errorOf, fitSuspect, missOf } from "./suspect.ts";
import { largest, type Trial } from "./trial.ts";

/** The square root in Ricciardi's kernel gives the usual quadratures half orders. */
const ORDERS = [1, 1.5, 2, 2.5, 3, 4];
/** The part of the finer error that may be of higher order. The next order is 29% or more away. */
const HIGHER_ORDERS = 0.2;
/** The step that failed may be long, so no order is asked of its error: only that it falls to this. */
const FALLEN_SHARE = 0.6;
/** If it falls this many times more than the order explains, the long step had a fault of its own. */
const MOST_EXCESS = 10;
/** The question that failed is asked again at about this step. */
const SHORT_STEP = 1 / 128;
/** If its own step is long, it is asked at about this one too. */
const MIDDLE_STEP = 1 / 16;
/** A grid is refined to no more steps than this, since the cost may grow as their square. */
const MOST_STEPS = 2048;
/** Nor is one made coarser than this. */
const FEWEST_STEPS = 6;
/** The order is read from the first problem that shows one, and must then predict this many. */
const CONFIRMATIONS = 4;
/** On a few problems, the step may be too long for the leading order to rule. */
const MOST_MISSES = 2;
const MOST_PROBLEMS = 12;
/** In tolerances. Smaller errors are not told from rounding or from those of our own curves. */
const SMALLEST_ERROR = 0.01;
/** A slip of the output grid is mentioned if it leaves no more than this part of the error. */
const SLIP_SHARE = 0.3;

/** An answer, and the errors of a finer one at the same times and in the same unit. */
interface Pair {
  coarse: Trial;
  fineErrors: number[];
}

function onCoarseGrid(coarse: Trial, fine: Trial): number[] {
  const [few, many] = [coarse, fine].map(({ setting }) => Math.round(setting.tMax / setting.step));
  // The errors of P, if any, follow those of g at each bound.
  const densities = (many + 1) * (fine.setting.problem.lower === undefined ? 1 : 2);
  return fine.errors.map((error, i) => i < densities ? error * fine.peak! / coarse.peak! : error)
    .filter((_, i) => i % (many + 1) % (many / few) === 0);
}

async function askPair(
  inquiry: Inquiry,
  questions: [Question, Question],
): Promise<Pair | undefined> {
  const accuracy = SMALLEST_ERROR * inquiry.subject.tol;
  const coarse = await putToTrial(inquiry, questions[0], accuracy);
  const fine = coarse?.peak ? await putToTrial(inquiry, questions[1], accuracy) : undefined;
  if (!coarse || !fine?.peak) return undefined;
  const fineErrors = onCoarseGrid(coarse, fine);
  return fineErrors.length === coarse.errors.length ? { coarse, fineErrors } : undefined;
}

/** The order that predicts the finer error from the coarser, at every time. */
function orderOf({ coarse, fineErrors }: Pair, ratio: number): number | undefined {
  return ORDERS.find((order) => {
    const misses = fineErrors.map((error, i) => error - coarse.errors[i] / ratio ** order);
    return largest(misses) <= HIGHER_ORDERS * largest(fineErrors);
  });
}

/** The question at the `wanted` step, or at the nearest power of two that suits its horizon. */
function atStep(question: Question, wanted: number, horizons: Range): Question {
  const shortest = 2 ** Math.ceil(Math.log2(2 * question.tMax / MOST_STEPS));
  const longest = 2 ** Math.floor(Math.log2(question.tMax / FEWEST_STEPS));
  const step = Math.min(longest, Math.max(shortest, wanted));
  const grid = { step, tMax: step * Math.floor(question.tMax / step) };
  return { ...question, ...gridWithin(grid, horizons) };
}

/** The question on a grid that holds its own, at about the `wanted` step or as near as is affordable. */
function refined(question: Question, wanted: number): Question {
  const most = Math.floor(question.step / Math.max(wanted, question.tMax / MOST_STEPS));
  let factor = Math.max(2, most);
  while (factor > 2 && !isWhole({ ...question, step: question.step / factor })) factor--;
  return { ...question, step: question.step / factor };
}

/** The question that failed, cut off after its largest error so that a shorter step is affordable. */
async function upToWorst(inquiry: Inquiry): Promise<Question> {
  const { failed, horizons } = inquiry;
  const errors = (await putToTrial(inquiry, failed))?.errors.map(Math.abs);
  if (!errors) return failed;
  const worst = errors.indexOf(largest(errors)) % (stepCount(failed) + 1);
  return { ...failed, ...gridCutAt(failed, Math.max(worst * failed.step, horizons[0])) };
}

/** Whether the error falls from one grid to a finer, and by no more than this order explains. */
async function fallOf(
  inquiry: Inquiry,
  questions: [Question, Question],
  order: number,
  ratio = questions[0].step / questions[1].step,
): Promise<{ hasFallen: boolean; isExplained: boolean } | undefined> {
  const pair = await askPair(inquiry, questions);
  if (!pair) return;
  const [before, after] = [errorOf(pair.coarse), largest(pair.fineErrors)];
  const expected = Math.max(after, SMALLEST_ERROR * inquiry.subject.tol) * ratio ** order;
  return {
    hasFallen: after <= FALLEN_SHARE * before,
    isExplained: before <= MOST_EXCESS * expected,
  };
}

/** Whether a finer grid of either kind removes much of the error that failed, as this order would. */
async function mendsFailure(
  inquiry: Inquiry,
  { horizon }: GridRefinement,
  order: number,
): Promise<boolean> {
  const { resolution } = inquiry;
  const failed = horizon ? await upToWorst(inquiry) : inquiry.failed;
  if (resolution) {
    const fall = await fallOf(inquiry, resolution.pair(failed), order, resolution.ratio);
    if (fall?.hasFallen && fall.isExplained) return true;
  }
  const withShorterStep = (question: Question) =>
    fallOf(inquiry, [question, refined(question, horizon ? 0 : SHORT_STEP)], order);
  const fall = await withShorterStep(failed);
  if (!fall?.hasFallen || !fall.isExplained) return false;
  // From a very long step, any order explains any error.
  if (failed.step < 2 * MIDDLE_STEP) return true;
  return (await withShorterStep(refined(failed, MIDDLE_STEP)))?.isExplained ?? true;
}

/** The order that fresh problems bear out, with their coarse answers; "unmoved" if no error fell. */
async function commonOrder(
  inquiry: Inquiry,
  { pair: pairOf, step, ratio, horizon = Infinity }: GridRefinement,
): Promise<{ order: number; trials: Trial[] } | "unmoved" | undefined> {
  const shown: { order?: number; trial: Trial; isUnmoved: boolean }[] = [];
  for (let k = 0; k < MOST_PROBLEMS; k++) {
    const question = await inquiry.telling();
    const tMax = Math.min(question.tMax, Math.max(horizon, inquiry.horizons[0]));
    const coarse = atStep({ ...question, tMax }, step, inquiry.horizons);
    const pair = await askPair(inquiry, pairOf(coarse));
    if (!pair || errorOf(pair.coarse) < SMALLEST_ERROR * inquiry.subject.tol) continue;
    const isUnmoved = largest(pair.fineErrors) > FALLEN_SHARE * errorOf(pair.coarse);
    shown.push({ order: orderOf(pair, ratio), trial: pair.coarse, isUnmoved });
    const order = shown.find((x) => x.order !== undefined)?.order;
    const trials = shown.filter((x) => order && x.order === order).map(({ trial }) => trial);
    if (trials.length > CONFIRMATIONS) return { order: order!, trials };
    if (shown.length - trials.length > MOST_MISSES) {
      return shown.every(({ isUnmoved }) => isUnmoved) ? "unmoved" : undefined;
    }
  }
}

/** A slip of the output grid has order 1 too, and is cheaper to mend than by refining. */
function slipNote(trials: Trial[]): string {
  const slip = MISTAKES.filter(({ followsStep }) => followsStep)
    .map((mistake) => fitSuspect(mistake, trials))
    .find((x) => trials.every((trial) => missOf(x, trial)! <= SLIP_SHARE * errorOf(trial)));
  return slip ? ` Most of it is this: ${slip.mistake.message(slip.size, trials[0].setting)}` : "";
}

/**
 * A cause if the error falls at one order on fresh problems, and falls on the one that failed. If
 * `refinement` does not move it, the solver may have a shorter step of its own, and `finer` is tried.
 */
export async function tryDiscretisation(
  inquiry: Inquiry,
  refinement: GridRefinement,
  finer?: GridRefinement,
): Promise<Cause[]> {
  const { ratio, words } = refinement;
  const found = await commonOrder(inquiry, refinement);
  if (found === "unmoved") return finer ? tryDiscretisation(inquiry, finer) : [];
  if (!found || !await mendsFailure(inquiry, refinement, found.order)) return [];
  const { order, trials } = found;
  const message = `A discretisation error of order ${order}: it falls by a factor of ` +
    `${Number((ratio ** order).toFixed(1))} when ${words}. ` +
    `Work on a finer grid, or claim a larger tolerance.${slipNote(trials)}`;
  return [{ name: "discretisation", value: order, message }];
}
