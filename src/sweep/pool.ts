import { mayStartWorkers } from "../solvers/langevin/crew.ts";
import { measurePoint, type PointResult } from "./measure.ts";
import type { Sweep } from "./sweep.ts";
import { WORKER_NAME, WORKER_URL } from "./worker.ts";

function askWorker(worker: Worker, index: number): Promise<PointResult> {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new Error(`a sweep worker failed at point ${index}: ${event.message}`));
    };
    worker.postMessage(index);
  });
}

/** Measures the points on up to `threads` threads, and hands each result over as it arrives. */
export async function measurePoints(
  sweep: Sweep,
  indices: readonly number[],
  threads: number,
  onResult: (result: PointResult) => void,
): Promise<void> {
  const queue = indices.values();
  const count = Math.min(threads, indices.length);
  if (count <= 1 || !mayStartWorkers()) {
    for (const index of queue) onResult(await measurePoint(sweep, index));
    return;
  }
  const options = { type: "module", name: WORKER_NAME } as const;
  const workers = Array.from({ length: count }, () => new Worker(WORKER_URL, options));
  try {
    await Promise.all(workers.map(async (worker) => {
      worker.postMessage(sweep);
      for (const index of queue) onResult(await askWorker(worker, index));
    }));
  } finally {
    for (const worker of workers) worker.terminate();
  }
}
