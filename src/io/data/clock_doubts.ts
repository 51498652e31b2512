/** The other ways to read the column that was taken for the times of a list. */
import type { CheckData, SpikeData } from "../../check/data.ts";
import type { Doubt } from "./doubts.ts";
import type { Reading } from "./reading.ts";
import { columnsFlag } from "./roles.ts";
import type { Run } from "./rows.ts";
import { FEWEST_TELLING, isWhole, largest } from "./shape.ts";
import type { Table } from "./table.ts";

/** Times that go back more often than once in this many rows are unsorted, and not trains. */
const SHORTEST_TRAIN = 4;

/** Whole numbers are times only on someone's word: they may as well number neurons or steps. */
export function* wholeNumberDoubts(reading: Reading, run: Run): Generator<Doubt> {
  const { table, hints, clock, roles } = reading;
  const isVouchedFor = reading.heading(clock).role || reading.timeUnit || roles.includes("sender");
  if (isVouchedFor || hints.kind === "times" || run.timeStep !== undefined) return;
  const values = clock.values.filter(Number.isFinite);
  if (values.length < FEWEST_TELLING || !isWhole(values)) return;
  yield {
    refusal: `${table.name}: ${clock.name} has only whole numbers, which may be counts or the ` +
      `numbers of neurons; save the times, or give ${columnsFlag(roles)} if these are times, or ` +
      "--time-step if they count steps",
    undoes: "fail",
    // Neurons are numbered without gaps.
    isEvident: new Set(values).size >= largest(values),
  };
}

/** Where a train's time goes back, another neuron or trial may begin that no column names. */
export function* restartDoubts({ clock, hints }: Reading, data: SpikeData): Generator<Doubt> {
  // The columns by which the caller groups the rows may name them.
  if (hints.explained?.length) return;
  const { times, senders } = data;
  const latest = new Map<number, { time: number; train: number }>();
  const restarts: number[] = [];
  let count = 0;
  const trains = new Float64Array(times.length).map((_, row) => {
    const sender = senders?.[row] ?? 0;
    const last = latest.get(sender) ?? { time: -Infinity, train: ++count };
    if (times[row] < last.time) {
      restarts.push(row);
      last.train = ++count;
    }
    last.time = times[row];
    latest.set(sender, last);
    return last.train;
  });
  if (restarts.length === 0 || SHORTEST_TRAIN * count > times.length) return;
  yield {
    refusal: `${clock.place(restarts[0])}: the time goes back, as if another neuron or trial ` +
      "began; save a column that numbers them, or sort the rows if they are one recording",
    undoes: "fail",
    data: () => ({ ...data, senders: trains }),
    isEvident: true,
  };
}

/** Under two bounds, times that name none may be those of both, and not of the threshold alone. */
export function* boundDoubts({ name }: Table, data: CheckData): Generator<Doubt> {
  if (data.kind !== "times" || data.lowerTimes) return;
  yield {
    refusal:
      `the problem has two bounds, but ${name} does not say which each path reached; add a ` +
      "column named upper, with 1 for the threshold and 0 for the lower bound",
    undoes: "fail",
    isEvident: true,
  };
}
