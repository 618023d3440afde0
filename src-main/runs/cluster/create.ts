/** Turns an unfinished run into a folder for a cluster. */

import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { fail, messageOf, ProblemError } from "../../common/problem.ts";
import { freeName } from "../../input/analysis/file-names.ts";
import { type Project, withProject } from "../../project/open.ts";
import { requireUnfinished, setStatus } from "../../project/queue.ts";
import { deleteRun, getAnalysis, setFolder } from "../../project/runs.ts";
import { copyRun } from "../../project/task-results.ts";
import { VERSION } from "../../project/version.ts";
import type { Plan } from "../kind.ts";
import { bytesOf, measurePace, secondsOfTask } from "../queue/cost.ts";
import { enqueue } from "../queue/enqueue.ts";
import { stagesOf } from "../queue/work.ts";
import { FILES, type Manifest, MOST_ELEMENTS, writeWhole } from "./folder.ts";
import { type Placement, scriptsOf, WARNING_SECONDS } from "./scripts.ts";

/** A node may be slower than this computer, and the trial is brief. */
const TIME_MARGIN = 2;

/** Time to start, and to be warned of the limit. */
const SPARE_MINUTES = 8 + WARNING_SECONDS / 60;

/** For Node and the panel. */
const SPARE_MEGABYTES = 1000;

export interface ClusterOptions extends Placement {
  folder?: string;
  /** For each task. */
  cores?: number;
  /** The longest time limit that a task may ask for. */
  hours?: number;
}

/** As `sendToCluster`, for a run that is not yet stored. If that fails, it is not kept. */
export async function planForCluster(
  project: Project,
  plan: Plan,
  options: ClusterOptions,
): Promise<string> {
  // No worker must find it queued.
  const store = project.transaction(() => {
    const id = enqueue(project, plan, 1);
    setStatus(project, id, "paused");
    return id;
  });
  const run = store.immediate();
  try {
    return await sendToCluster(project, run, options);
  } catch (thrown) {
    deleteRun(project, run);
    throw thrown;
  }
}

/** Gives the folder, which by default lies beside the project. */
export async function sendToCluster(
  project: Project,
  run: number,
  options: ClusterOptions,
): Promise<string> {
  const { dir, name } = path.parse(project.name);
  const free = freeName(`${name}-run-${run}`, (other) => existsSync(path.join(dir, other)));
  const folder = path.resolve(options.folder ?? path.join(dir, free));
  const manifest = await sizeJob(project, run, options);
  requireAtRest(project, run);
  makeFolder(folder);
  try {
    await withProject(path.join(folder, FILES.run), "create", (copy) => {
      copyRun(copy, project, run);
      setStatus(copy, run, "cluster");
    });
    for (const [file, text] of Object.entries(scriptsOf(manifest, options))) {
      writeWhole(path.join(folder, file), text, file.endsWith(".sh") ? 0o755 : undefined);
    }
    writeWhole(path.join(folder, FILES.manifest), JSON.stringify(manifest, null, 2));
    const record = project.transaction(() => {
      requireAtRest(project, run);
      setStatus(project, run, "cluster");
      setFolder(project, run, folder);
    });
    record.immediate();
  } catch (thrown) {
    rmSync(folder, { recursive: true });
    throw thrown;
  }
  return folder;
}

function requireAtRest(project: Project, run: number): void {
  const { status, folder } = requireUnfinished(project, run);
  if (status === "running") fail("still-running", `Run ${run} is running.`, {}, "Pause it first.");
  if (status === "cluster") {
    const place = { file: folder ?? undefined };
    fail("already-sent", `Run ${run} has a folder already.`, place, "To make another, pause it.");
  }
}

async function sizeJob(
  project: Project,
  run: number,
  { cores = 1, hours = 24 }: ClusterOptions,
): Promise<Manifest> {
  const { created, name } = requireUnfinished(project, run);
  const analysis = getAnalysis(project, run);
  const { settings } = analysis;
  // More cores make a task quicker by less than in proportion, so its time is that of one.
  const pace = await measurePace(analysis, { threads: 1 });
  if ("failure" in pace) throw new ProblemError([pace.failure]);
  const oneStart = { ...settings, search: { ...settings.search, starts: 1 } };
  const stages = stagesOf({ project, run, analysis });
  const bytes = bytesOf({ ...analysis, settings: oneStart }, stages, { threads: cores });
  return {
    version: VERSION,
    title: name.trim() || settings.title,
    project: project.name,
    run,
    created,
    cores,
    // Saving makes two more copies of the swarm.
    megabytes: SPARE_MEGABYTES + Math.ceil((2 * bytes) / 1e6),
    stages: stages.map((stage) => {
      const tasks = stage.starts.length;
      const seconds = secondsOfTask(analysis, stage, pace);
      const needed = (TIME_MARGIN * seconds * Math.ceil(tasks / MOST_ELEMENTS)) / 60;
      const minutes = Math.ceil(Math.min(needed + SPARE_MINUTES, 60 * hours));
      return { name: stage.name, tasks, seconds, minutes };
    }),
  };
}

function makeFolder(folder: string): void {
  try {
    if (existsSync(folder) && readdirSync(folder).length > 0) throw new Error("it is not empty");
    for (const part of [FILES.results, FILES.logs]) {
      mkdirSync(path.join(folder, part), { recursive: true });
    }
  } catch (thrown) {
    const message = `This folder cannot be used: ${messageOf(thrown)}.`;
    fail("bad-folder", message, { file: folder }, "Choose another, or move it away.");
  }
}
