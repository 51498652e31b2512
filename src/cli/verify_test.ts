import { assert } from "../deps/assert.ts";
import {
  finished,
  fpt,
  NEEDS_PERMISSIONS,
  scratchFolder,
  spawnFpt,
} from "../testing/command_line.ts";

const options = { ignore: NEEDS_PERMISSIONS.ignore || Deno.build.os === "windows" };

const pause = () => new Promise((resolve) => setTimeout(resolve, 20));

/** A process that has ended may linger as a zombie, which `kill` would still find. */
async function isRunning(pidFile: string): Promise<boolean> {
  const pid = (await Deno.readTextFile(pidFile)).trim();
  const probe = `grep -q ') [^Z]' /proc/${pid}/stat || ps -o stat= -p ${pid} | grep -q '^ *[^Z ]'`;
  return (await new Deno.Command("sh", { args: ["-c", probe] }).output()).success;
}

Deno.test("a child that misbehaves gets a diagnosis", options, async () => {
  const children: [string, RegExp][] = [
    ["echo 'No module named numpy' >&2; exit 3", /exited with status 3.*No module named numpy/s],
    ["read line", /status 0 without a reply; it must answer every line/],
    ["kill -SEGV $$", /ended by SIGSEGV/],
    ["echo starting up; cat", /stray text on stdout: "starting up"/],
    [`read line; echo '{"density": [0, NaN]}'; cat`, /the reply holds NaN/],
    [`read line; echo '{"density": [0, 1]}'; cat`, /wrong length: 2 values/],
  ];
  for (const [command, message] of children) {
    const { code, out, err } = await fpt([
      "verify",
      "--command",
      command,
      "--cases",
      "1",
      "--property",
      "agreement",
    ]);
    assert.deepEqual([code, err], [1, ""], command);
    assert.match(out, message);
  }
  const missing = await fpt("verify --command ./no-such-solver");
  assert.deepEqual([missing.code, missing.out], [2, ""]);
  assert.match(missing.err, /^error: the command .* could not be started[^\n]*\n$/);
});

Deno.test("a child that hangs is killed with all that it started", options, async () => {
  using scratch = scratchFolder();
  const command = "trap '' TERM; sleep 600 & echo $! > pid; wait";
  const { code, out } = await fpt([
    "verify",
    "--command",
    command,
    "--timeout",
    "1",
    "--budget",
    "0.1",
    "--property",
    "agreement",
  ], scratch.path);
  assert.equal(code, 1);
  assert.match(out, /hung: no reply within 1 s/);
  assert.equal(await isRunning(`${scratch.path}/pid`), false);
});

Deno.test("a run that is ended by any signal takes its child with it", options, async () => {
  const statuses = { SIGINT: 130, SIGQUIT: 131, SIGUSR2: undefined, SIGKILL: 137 };
  await Promise.all(
    Object.entries(statuses).map(async ([signal, status]) => {
      using scratch = scratchFolder();
      const command = "sleep 600 & echo $! > pid; read line; : > asked; wait";
      const child = spawnFpt(["verify", "--command", command, "--cases", "1"], scratch.path);
      while (!scratch.names().includes("asked")) await pause();
      child.kill(signal as Deno.Signal);
      const { code } = await finished(child);
      assert.ok(status ? code === status : code > 128, `${signal}: ${code}`);
      // Where no listener runs, the watchdog acts just after the run has gone.
      for (let i = 0; i < 250 && await isRunning(`${scratch.path}/pid`); i++) await pause();
      assert.equal(await isRunning(`${scratch.path}/pid`), false, signal);
    }),
  );
});

Deno.test("one run writes several reports, each to a file of its own", options, async () => {
  using scratch = scratchFolder();
  const read = (name: string) => Deno.readTextFileSync(`${scratch.path}/${name}`);
  const verify = (flags: string) => fpt(`verify --command false --cases 1 ${flags}`, scratch.path);
  assert.equal((await verify("--out a.html --report a.xml --report a.txt")).code, 1);
  assert.match(read("a.html"), /^<!doctype html>.*exited with status 1/s);
  assert.match(read("a.xml"), /^<\?xml.*exited with status 1/s);
  assert.match(read("a.txt"), /^FAIL/m);

  Deno.writeTextFileSync(`${scratch.path}/a.txt`, "agreement");
  assert.match((await verify("--expected-failures a.txt --out ./a.txt")).err, /would overwrite/);
  assert.equal(read("a.txt"), "agreement");
});
