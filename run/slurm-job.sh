#!/bin/bash
# A Slurm job that runs catmood, and submits itself again until the run is finished:
#
#   sbatch run/slurm-job.sh RESULT.h5 -options_file case.opts [more options]
#
# Copy it, and adapt the lines below. Of sbatch's own command line, only the name, nodes, tasks,
# partition and account pass on to the next job.
#
#SBATCH --job-name=catmood
#SBATCH --ntasks=4
#SBATCH --time=01:00:00
# The warning must leave time for one step and one snapshot.
#SBATCH --signal=USR1@300
set -u

program=${CATMOOD:-catmood}
jobs_left=${CATMOOD_JOBS:-100}
checkpoint_interval=${CATMOOD_CHECKPOINT_INTERVAL:-900}

if [[ ${1:-} != *.h5 || -z ${SLURM_JOB_ID:-} ]]; then
  echo "usage: sbatch slurm-job.sh RESULT.h5 [catmood options]" >&2
  exit 2
fi

# scancel sends SIGTERM. The run then saves and exits 3 too, but must not come back.
trap 'exit 143' TERM

# The case's options go along on a restart, so that the result of another case is refused.
# RESULT.h5 comes last, and so wins over an -output among them.
destination=(-output "$1")
[[ ! -e $1 ]] || destination+=(-restart "$1")
last_change() { stat --dereference --format=%y -- "$1" 2>/dev/null; }
before=$(last_change "$1")
# As an environment option, the interval gives way to one in the case.
# Where KillOnBadExit is set, the first rank to exit 3 would get the others killed, and srun would
# report that. Here the others get a minute, which also ends a job that has lost a rank.
PETSC_OPTIONS="-checkpoint_interval $checkpoint_interval ${PETSC_OPTIONS:-}" \
  SLURM_KILL_BAD_EXIT=0 SLURM_WAIT=60 srun "$program" "${@:2}" "${destination[@]}"
status=$?
((status == 3)) || exit "$status"

if [[ $(last_change "$1") == "$before" ]]; then
  echo "The job ended before it had added to $1. The next would too: raise --time." >&2
  exit 3
fi
if ((jobs_left <= 1)); then
  echo "$1 is not finished, and CATMOOD_JOBS allows no further job." >&2
  exit 3
fi
CATMOOD_JOBS=$((jobs_left - 1)) sbatch \
  ${SLURM_JOB_NAME:+"--job-name=$SLURM_JOB_NAME"} \
  ${SLURM_JOB_NUM_NODES:+"--nodes=$SLURM_JOB_NUM_NODES"} \
  ${SLURM_NTASKS:+"--ntasks=$SLURM_NTASKS"} \
  ${SLURM_JOB_PARTITION:+"--partition=$SLURM_JOB_PARTITION"} \
  ${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} \
  "$0" "$@"
