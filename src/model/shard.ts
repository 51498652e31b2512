/** Part `index` of `count` of a run, counted from 1. */
export interface Shard {
  index: number;
  count: number;
}

export const MAX_SHARDS = 1_000_000;
