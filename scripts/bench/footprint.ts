// Solves the request in its argument and prints the seconds and the peak memory that this took.
// It runs in a process of its own, because a process remembers only one peak.
import process from "node:process";
import { solve } from "../../src/solvers/methods.ts";

/** On Linux `maxRSS` begins at the parent's peak, and VmHWM does not. */
function peakKilobytes(): number {
  if (Deno.build.os !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))![1]);
}

const { problem, ...options } = JSON.parse(Deno.args[0]);
const { seconds, rate } = await solve(problem, options);
const megabytes = peakKilobytes() / 1024;
console.log(JSON.stringify({ seconds, megabytes, lastRate: rate.at(-1) }));
