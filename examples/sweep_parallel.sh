#!/usr/bin/env bash
# A sweep in shards under GNU parallel. It needs `fpt` on the PATH, and writes sweep.csv here.
# Run it again after an interruption or an edit: work on the same sweep is kept, any other is redone.
set -euo pipefail
shards=4

# A finished shard goes back to being a journal, so that fpt can tell whether it is of this sweep.
files=()
for i in $(seq "$shards"); do
  files+=("shard-$i.jsonl")
  if [ -e "shard-$i.jsonl" ]; then mv "shard-$i.jsonl" "shard-$i.jsonl.partial"; fi
done

# The merge gives the exit status: it refuses a missing shard, and reports the points that failed.
seq "$shards" | parallel -q \
  fpt sweep --preset paper-fast --vary omega=0.1:2:8:log --vary barrier=3,4,5 \
  --threads 1 --shard "{}/$shards" --out shard-{}.jsonl --discard-stale || true
fpt merge "${files[@]}" --out sweep.csv
