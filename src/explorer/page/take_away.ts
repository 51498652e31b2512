/** The curves, the problem and the command, to copy or to save. */
import { solutionChunks } from "../../io/solution_file.ts";
import type { FullProblem } from "../../model/problem.ts";
import type { Solution } from "../../solvers/solver.ts";
import { toAddress } from "../address.ts";
import { commandLine, solveCall } from "../calls.ts";
import type { Solved } from "../messages.ts";
import { MODELS, type State } from "../models.ts";
import { byId, element, setText } from "./dom.ts";

/** What the plots show; undefined while the sliders make no problem. */
let current: { solved: Solved; state: State } | undefined;

function curvesText({ exact, problem }: Solved, state: State): string {
  const unit = MODELS[state.model].timeUnit;
  const full: FullProblem = JSON.parse(problem);
  return [...solutionChunks("csv", full, exact as Solution, unit)].join("");
}

const TEXTS: Record<string, (solved: Solved, state: State) => string> = {
  command: (_, state) => commandLine(solveCall(state)),
  curves: curvesText,
  problem: ({ problem }) => `${problem}\n`,
  link: (_, state) => location.href.split("#")[0] + toAddress(state),
};

async function copy(name: string, text: string): Promise<void> {
  const box = byId<HTMLTextAreaElement>("copied");
  box.value = text;
  try {
    await navigator.clipboard.writeText(text);
    box.hidden = true;
    setText("copy-status", `Copied the ${name}.`);
  } catch {
    box.hidden = false;
    box.focus();
    box.select();
    setText(
      "copy-status",
      `The browser keeps its clipboard closed; copy the ${name} from this box.`,
    );
  }
}

export function offer(solved: Solved | undefined, state: State): void {
  current = solved && { solved, state };
  setText("command", solved ? TEXTS.command(solved, state) : "");
  setText("copy-status", "");
  byId("copied").hidden = true;
  byId<HTMLFieldSetElement>("offers").disabled = !solved;
}

export function setUpTakeAway(): void {
  for (const [name, textOf] of Object.entries(TEXTS)) {
    byId(`copy-${name}`).onclick = () => copy(name, textOf(current!.solved, current!.state));
  }
  byId("save-curves").onclick = (): void => {
    const text = curvesText(current!.solved, current!.state);
    const href = `data:text/csv,${encodeURIComponent(text)}`;
    element("a", { href, download: "curves.csv" }).click();
  };
}
