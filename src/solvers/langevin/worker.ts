/**
 * The entry point of a worker thread. The main thread imports it too, for its address, which also
 * puts it into a compiled binary.
 */
import { type Assignment, BlockSampler, STOPPED } from "./block_sampler.ts";

export const WORKER_URL: string = import.meta.url;
/** Tells our workers from those of a user, which may import the library as well. */
export const WORKER_NAME = "firstpassage-langevin";

/** A worker's one message. */
export interface WorkerReply {
  counts: Float64Array;
  paths: number;
}

interface WorkerScope {
  name?: string;
  onmessage: (event: MessageEvent<Assignment>) => void;
  postMessage(reply: WorkerReply, transfer: ArrayBufferLike[]): void;
}

const scope = globalThis as unknown as WorkerScope;
if (scope.name === WORKER_NAME) {
  scope.onmessage = ({ data: assignment }): void => {
    const sampler = new BlockSampler(assignment);
    for (const _ of sampler.run()) if (Atomics.load(assignment.counters, STOPPED)) return;
    const { counts, paths } = sampler.histogram;
    scope.postMessage({ counts, paths }, [counts.buffer]);
  };
}
