#!/usr/bin/env bash
# A sweep as a Slurm job array, one shard to a task. It needs `fpt` on the PATH of every node, and a
# shared working folder. A task that is requeued resumes. Submit it, and the merge behind it, with
#   job=$(sbatch --parsable examples/sweep.sbatch)
#   sbatch --dependency=afterany:$job --wrap 'fpt merge shard-*.jsonl --out sweep.csv'
#SBATCH --job-name=fpt-sweep
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --time=00:10:00
set -euo pipefail

fpt sweep --preset paper-fast --vary omega=0.1:2:8:log --vary barrier=3,4,5 \
  --threads "$SLURM_CPUS_PER_TASK" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" \
  --out "shard-$SLURM_ARRAY_TASK_ID.jsonl"
