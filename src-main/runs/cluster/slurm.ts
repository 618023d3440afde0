/** Slurm's commands, on a computer that has them. */

import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { fail, messageOf } from "../../common/problem.ts";
import { FILES, readManifest } from "./folder.ts";

const LAUNCHER = fileURLToPath(new URL("../../../bin/panelfit.js", import.meta.url));

export function hasSlurm(): boolean {
  const folders = process.env.PATH?.split(path.delimiter) ?? [];
  return folders.some((folder) => existsSync(path.join(folder, "sbatch")));
}

/** Gives the jobs' numbers. The nodes are taken to see this installation, unless `PANELFIT` names one. */
export async function submit(folder: string, sbatchOptions: string[] = []): Promise<string[]> {
  readManifest(folder);
  await run("sh", [path.resolve(folder, "submit.sh"), ...sbatchOptions]);
  return jobsOf(folder).map(({ id }) => id);
}

export async function cancel(folder: string): Promise<void> {
  readManifest(folder);
  // The last first, so that no stage starts as the one before it goes.
  for (const { where, ids } of byCluster(jobsOf(folder).toReversed())) {
    await run("scancel", ["--quiet", ...where, ...ids]);
  }
}

/** How many of the folder's tasks Slurm has in hand, by its word for their state, in lower case. */
export async function countStates(folder: string): Promise<Partial<Record<string, number>>> {
  // Asking by number is an error once Slurm has forgotten the job.
  const listing = ["--me", "--all", "--array", "--noheader", "--format=%F %T"];
  const counts: Partial<Record<string, number>> = {};
  for (const { where, ids } of byCluster(jobsOf(folder))) {
    const listed = await run("squeue", [...listing, ...where]);
    for (const [id, state] of listed.split("\n").map((line) => line.toLowerCase().split(" "))) {
      if (ids.includes(id)) counts[state] = (counts[state] ?? 0) + 1;
    }
  }
  return counts;
}

interface Job {
  id: string;
  /** Named only on a site that has several, each of which numbers its own jobs. */
  cluster?: string;
}

/** From the lines that `sbatch --parsable` printed. */
function jobsOf(folder: string): Job[] {
  const file = path.join(folder, FILES.jobs);
  const text = existsSync(file) ? readFileSync(file, "utf8") : "";
  return [...text.matchAll(/^(\d+)(?:;(\S+))?/gm)].map(([, id, cluster]) => ({ id, cluster }));
}

/** Each cluster's jobs, with the options that address it. */
function byCluster(jobs: Job[]): { where: string[]; ids: string[] }[] {
  return [...Map.groupBy(jobs, ({ cluster }) => cluster)].map(([cluster, own]) => ({
    where: cluster ? [`--clusters=${cluster}`] : [],
    ids: own.map(({ id }) => id),
  }));
}

async function run(command: string, args: string[]): Promise<string> {
  if (!hasSlurm()) {
    const suggestion = "Copy the folder to the cluster, and follow its README.txt.";
    fail("no-slurm", "This computer has no `sbatch`.", {}, suggestion);
  }
  // The installed desktop app has no command line, so its jobs look for `panelfit` on the path.
  const env = { ...(existsSync(LAUNCHER) && { PANELFIT: LAUNCHER }), ...process.env };
  try {
    return (await promisify(execFile)(command, args, { env, maxBuffer: Infinity })).stdout;
  } catch (thrown) {
    return fail("slurm", (thrown as { stderr?: string }).stderr?.trim() || messageOf(thrown));
  }
}
