/** Measures the points of a sweep that it is sent. The first message is the sweep itself. */
import { measurePoint } from "./measure.ts";
import type { Sweep } from "./sweep.ts";

export const WORKER_NAME = "firstpassage-sweep";
/** Importing this module for its address is what makes `deno compile` include it. */
export const WORKER_URL = import.meta.url;

const scope = globalThis as unknown as Worker & { name?: string };
if (scope.name === WORKER_NAME) {
  let sweep: Sweep;
  scope.onmessage = async ({ data }: MessageEvent<Sweep | number>): Promise<void> => {
    if (typeof data === "number") scope.postMessage(await measurePoint(sweep, data));
    else sweep = data;
  };
}
