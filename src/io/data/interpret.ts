/** The data of a whole table, with every other reading of it that could matter. */
import { restartDoubts, wholeNumberDoubts } from "./clock_doubts.ts";
import { curveDoubts, gridDoubts, massDoubts } from "./curve_doubts.ts";
import { dataOf } from "./data.ts";
import { derivedAudits } from "./derived.ts";
import type { Doubt, Interpretation } from "./doubts.ts";
import { groupDoubts, kindDoubts, survivorDoubts, withBlanks } from "./list_doubts.ts";
import type { Reading } from "./reading.ts";
import { Rows, type Run } from "./rows.ts";
import { indices } from "./shape.ts";

export function interpret(reading: Reading, run: Run = {}): Interpretation {
  const { table, clock } = reading;
  const read = dataOf(reading, run);
  const { data, notes, doubts } = read.data.kind === "times"
    ? withBlanks(reading, read.data)
    : { data: read.data, notes: [], doubts: [] as Doubt[] };
  if (data.kind === "curve" || data.kind === "histogram") {
    doubts.push(...curveDoubts(reading, run), ...massDoubts(reading, data));
  } else doubts.push(...groupDoubts(reading));
  if (data.kind === "curve") doubts.push(...gridDoubts(reading, data));
  if (data.kind === "times") {
    doubts.push(...survivorDoubts(reading, data), ...kindDoubts(reading, run, data));
  }
  if (data.kind === "spikes") doubts.push(...restartDoubts(reading, data));
  if (data.kind === "times" || data.kind === "spikes") {
    doubts.push(...wholeNumberDoubts(reading, run));
  }
  for (const { row, cause, isEvident } of table.details.suspects ?? []) {
    doubts.push({
      refusal: `${clock.place(row)}: ${cause}`,
      undoes: "fail",
      data: () => dataOf(reading, run, indices(clock.length).filter((i) => i !== row)).data,
      isEvident,
    });
  }
  const audits = data.kind === "curve" ? [...derivedAudits(new Rows(reading, run), data)] : [];
  return { data, notes: [...reading.notes, ...read.notes, ...notes], doubts, audits };
}
