import { assert } from "../deps/assert.ts";
import type { SolverRequest } from "../suite/protocol.ts";
import { NEEDS_PERMISSIONS } from "../testing/command_line.ts";
import { ChildSolver } from "./child_solver.ts";
import { PROTOCOL_FORMS } from "./protocol/forms.ts";

const options = { ignore: NEEDS_PERMISSIONS.ignore || Deno.build.os === "windows" };

function request(seed: number): SolverRequest {
  const problem = { noise: 0.1, start: 0, threshold: 1, drive: { offset: 0, slope: 0, tones: [] } };
  return { problem, tMax: 1, step: 1, seed, paths: 100 };
}

/** Tells how many requests it has seen. Its worker keeps stdout open after it has gone. */
const COUNTER = `sleep 600 &
while read name count value; do
  case $name in
    seed) seed=$value ;;
    end) n=$((n + 1))
      case $seed in
        2) printf 'times 5 0.1 0.'; echo 'out of memory' >&2; kill -KILL $$ ;;
        3) echo 'times 1 0.5'; wait ;;
        4) echo 'hello'; echo 'times 0 paths 1 99 end' ;;
        *) echo "times 0 paths 1 $n end" ;;
      esac
  esac
done`;

Deno.test("after any fault the next request meets a fresh child", options, async () => {
  const secondsFor = ({ seed }: SolverRequest) => seed === 3 ? 0.1 : 60;
  await using child = new ChildSolver(COUNTER, secondsFor, PROTOCOL_FORMS.text);
  const seen = async () => (await child.ask(request(1)) as { paths: number }).paths;
  assert.deepEqual([await seen(), await seen()], [1, 2]);
  const faults = [
    [2, /ended by SIGKILL.*out of memory/s],
    [3, /hung.*the line "end"/],
    [4, /stray text/],
  ] as const;
  for (const [seed, message] of faults) {
    await assert.rejects(child.ask(request(seed)), message);
    assert.equal(await seen(), 1);
  }
  await child.restart();
  assert.equal(await seen(), 1);
});

Deno.test("a stage of a pipeline that dies is a crash, not a hang", options, async () => {
  const command = "cat | sh -c 'read line; echo broken >&2; exit 3'";
  await using child = new ChildSolver(command, () => 4);
  await assert.rejects(child.ask(request(1)), /exited with status 3.*broken/s);
});
