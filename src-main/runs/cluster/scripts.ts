/** The text files of a cluster's folder. The scripts hold no path, so that the folder can be moved. */

import { countOf, formatDuration } from "../../common/wording.ts";
import { FILES, type Manifest, MOST_ELEMENTS } from "./folder.ts";

/** How long before its time limit a task is told to save. Slurm may tell it a minute earlier. */
export const WARNING_SECONDS = 120;

export interface Placement {
  partition?: string;
  account?: string;
}

/** As one word for a POSIX shell, whatever it holds. */
function quote(text: string): string {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

export function scriptsOf(manifest: Manifest, placement: Placement): Record<string, string> {
  return {
    "find-panelfit.sh": findScript(manifest),
    "submit.sh": submitScript(manifest, placement),
    "task.sh": TASK_SCRIPT,
    "README.txt": readMe(manifest),
  };
}

function findScript({ version }: Manifest): string {
  return `# Read by the other scripts. If Panelfit needs a module loaded, load it here.
: "\${PANELFIT:=panelfit}"
needed=${quote(version)}
found=$("$PANELFIT" --version) || found="nothing that runs"
if [ "$found" != "$needed" ]; then
  echo "This folder needs Panelfit $needed, and $PANELFIT is $found. See README.txt." >&2
  exit 2
fi
`;
}

function submitScript(manifest: Manifest, { partition, account }: Placement): string {
  const { title, run, cores, megabytes, stages } = manifest;
  const name = `panelfit-${run}-${title.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 40)}`;
  const options = [
    `--job-name=${name}`,
    `--cpus-per-task=${cores}`,
    `--mem=${megabytes}M`,
    ...(partition ? [`--partition=${partition}`] : []),
    ...(account ? [`--account=${account}`] : []),
  ];
  return `#!/bin/sh
# Submits the tasks that are not yet done. Any arguments go to sbatch.
set -eu
cd -- "$(dirname -- "$0")"
. ./find-panelfit.sh
if ! "$PANELFIT" cluster check >/dev/null; then
  echo "Nothing was submitted, since $PANELFIT cannot run tasks on this system." >&2
  exit 2
fi

# sbatch gives a job as NUMBER, or as NUMBER;CLUSTER on a site that has several.
take() {
  job=\${1%%;*} cluster=
  case $1 in *";"*) cluster=\${1#*;} ;; esac
}

for entry in $(cat ${FILES.jobs} 2>/dev/null); do
  take "$entry"
  # squeue may print the cluster's name even when it lists no job.
  if squeue --noheader --format=%F --jobs="$job" \${cluster:+"--clusters=$cluster"} 2>/dev/null |
    grep -q '^[0-9]'; then
    echo "Job $job of this folder is still in Slurm's queue. Wait for it, or cancel it." >&2
    exit 2
  fi
done
: >${FILES.jobs}
mkdir -p ${FILES.results} ${FILES.logs}

# Slurm reads the whole path of a log as a pattern, in which a backslash cannot be written.
logs=$(pwd | sed 's/%/%%/g')/${FILES.logs}
case $logs in *\\\\*) echo "Slurm cannot use a folder with a backslash in its path." >&2 && exit 2 ;; esac

previous= cluster=
submit() {
  stage=$1 tasks=$2 minutes=$3
  shift 3
  missing=$(
    for task in $(seq "$tasks"); do
      [ -e "${FILES.results}/$stage-$task.done" ] || echo $(((task - 1) % ${MOST_ELEMENTS} + 1))
    done | sort -nu | paste -sd, -
  )
  [ -n "$missing" ] || return 0
  # A job can wait only for one on its own cluster, so the stages stay where the first went.
  entry=$(sbatch --parsable --array="$missing" --time="$minutes" --ntasks=1 \\
    ${options.map(quote).join(" ")} \\
    --requeue --signal=B:USR1@${WARNING_SECONDS} --output="$logs/$stage-%a.log" --open-mode=append \\
    \${previous:+--dependency=afterok:$previous --kill-on-invalid-dep=yes} "$@" \\
    \${cluster:+"--clusters=$cluster"} task.sh "$stage")
  echo "$entry" >>${FILES.jobs}
  take "$entry"
  previous=$job
  echo "Stage $stage is job $job\${cluster:+ on $cluster}."
}

${stages.map(({ tasks, minutes }, index) => `submit ${index + 1} ${tasks} ${minutes} "$@"`).join("\n")}
[ -n "$previous" ] || echo "Every task is done."
`;
}

const TASK_SCRIPT = `#!/bin/sh
# One element of a stage's array. Slurm sends USR1 when the time is nearly up.
set -u
late=
trap 'late=yes; kill -TERM "\${worker:-}" 2>/dev/null' USR1
. ./find-panelfit.sh

status=1
if [ -z "$late" ]; then
  "$PANELFIT" cluster task . "$1" "$SLURM_ARRAY_TASK_ID" &
  worker=$!
  # A signal that came just now found no worker to stop.
  [ -z "$late" ] || kill -TERM "$worker" 2>/dev/null
  wait "$worker"
  status=$?
  # The signal cuts a wait short, and the worker has yet to save.
  if [ -n "$late" ]; then
    wait "$worker"
    status=$?
  fi
fi
if [ -n "$late" ] && [ "$status" -ne 0 ]; then
  saved=
  [ ! -e "${FILES.results}/$1-$SLURM_ARRAY_TASK_ID.saved" ] || saved=" has saved, and"
  echo "The time is nearly up. This task$saved goes back in the queue."
  # The job is on this node's own cluster, whichever it was submitted to.
  unset SLURM_CLUSTERS
  scontrol requeue "\${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi
exit "$status"
`;

function readMe({ title, run, version, cores, megabytes, stages }: Manifest): string {
  const sizes = stages.map(
    ({ name, tasks, seconds, minutes }, index) =>
      `  ${index + 1}. ${name}: ${countOf(tasks, "task")} of about ${formatDuration(seconds)}, with a limit of ${minutes} minutes`,
  );
  return `Run ${run} of "${title}", for a Slurm cluster

Each stage is a job array that waits for the one before. A task asks for ${countOf(cores, "core")} and ${megabytes} MB.
${sizes.join("\n")}

1. Install Panelfit ${version} on the cluster, once. It needs neither root nor Electron.
   Load Node 20.19 or later and Rust 1.89 or later as modules, or put them in your
   home folder from https://nodejs.org and https://rustup.rs. Copy Panelfit's source
   there, without node_modules, dist and native/target. In that copy, run:

     npm run build:cluster
     export PANELFIT="$PWD/bin/panelfit.js"

   On an older Linux, such as RHEL 8 or Ubuntu 20.04, that also compiles SQLite, which
   needs g++ 8 or later. If the nodes' system is older than the login node's, build
   on a node.

2. Copy this folder to a disk that the nodes share, and run:

     sh submit.sh

   Arguments go to sbatch: sh submit.sh --partition=long --account=mine
   A task that nears its time limit saves, and is requeued. If a task fails, see
   ${FILES.logs}/, and run submit.sh again: it submits only what is missing.

     "$PANELFIT" cluster status .
     "$PANELFIT" cluster cancel .

3. Copy the folder back to where it was. Choose Collect in the app's queue, or run:

     panelfit cluster collect FOLDER

   You can collect at any time, and as often as you like.
`;
}
