#!/usr/bin/env bash
# A sweep as a Slurm job array, one shard to a task. It needs `fpt` on the PATH of every node, and a
# shared working folder. Submit it, and the merge behind it, with
#   job=$(sbatch --parsable examples/sweep.sbatch)
#   sbatch --dependency=afterany:$job --wrap 'fpt merge shard-*.jsonl --out sweep.csv'
# Add --array=3 to the first line to redo one shard. Work on the same sweep is kept; after an edit,
# it is redone.
#SBATCH --job-name=fpt-sweep
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --time=00:10:00
set -euo pipefail

# The --array line above sets the number of shards. Slurm's own count is that of this submission.
shards=$(sed -n 's/^#SBATCH --array=1-\([0-9]*\).*/\1/p' "$0")
out=shard-$SLURM_ARRAY_TASK_ID.jsonl

# A finished shard goes back to being a journal, so that fpt can tell whether it is of this sweep.
if [ -e "$out" ]; then mv "$out" "$out.partial"; fi

# An earlier run with more shards leaves some that the merge would refuse.
for ((i = shards + 1; ; i++)); do rm "shard-$i.jsonl" 2>/dev/null || break; done

fpt sweep --preset paper-fast --vary omega=0.1:2:8:log --vary barrier=3,4,5 \
  --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out" \
  --discard-stale
