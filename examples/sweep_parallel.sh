#!/usr/bin/env bash
# A sweep in four shards under GNU parallel. It needs `fpt` on the PATH, and writes sweep.csv here.
# After an interruption, run it again: finished shards are skipped, and the others resume.
set -euo pipefail

parallel --joblog sweep.log --resume-failed \
  fpt sweep --preset paper-fast --vary omega=0.1:2:8:log --vary barrier=3,4,5 \
  --threads 1 --shard {}/4 --out shard-{}.jsonl ::: 1 2 3 4
fpt merge shard-{1..4}.jsonl --out sweep.csv
