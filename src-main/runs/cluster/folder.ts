/** What a cluster's folder holds, and where. */

import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import { fail, messageOf } from "../../common/problem.ts";

export const FILES = {
  manifest: "job.json",
  run: "run.panelfit",
  results: "results",
  logs: "logs",
  jobs: "submitted.txt",
};

/** Slurm allows arrays no larger, unless it has been told to. Further tasks share the elements. */
export const MOST_ELEMENTS = 1000;

const manifestSchema = z.object({
  version: z.string(),
  title: z.string(),
  /** Where the run was stored when the folder was made. */
  project: z.string(),
  run: z.int(),
  created: z.string(),
  cores: z.int(),
  megabytes: z.int(),
  stages: z.array(
    z.object({ name: z.string(), tasks: z.int(), seconds: z.number(), minutes: z.int() }),
  ),
});

export type Manifest = z.infer<typeof manifestSchema>;

/** A task's results once it is `done`, or all that it has `saved` so far. */
export type Part = "done" | "saved";

export function readManifest(folder: string): Manifest {
  const file = path.join(folder, FILES.manifest);
  try {
    return manifestSchema.parse(JSON.parse(readFileSync(file, "utf8")));
  } catch {
    return fail(
      "bad-folder",
      existsSync(file)
        ? "This file is damaged."
        : "This is not a folder that Panelfit made for a cluster.",
      { file: existsSync(file) ? file : folder },
      "Copy the whole folder again.",
    );
  }
}

/** Stages and tasks count from 1. */
export function resultFile(folder: string, stage: number, task: number, part: Part): string {
  return path.join(folder, FILES.results, `${stage}-${task}.${part}`);
}

export interface StageProgress {
  name: string;
  tasks: number;
  missing: number[];
}

export function progressOf(folder: string, { stages }: Manifest): StageProgress[] {
  const results = path.join(folder, FILES.results);
  const present = new Set(existsSync(results) ? readdirSync(results) : []);
  return stages.map(({ name, tasks }, index) => ({
    name,
    tasks,
    missing: Array.from({ length: tasks }, (_, task) => task + 1).filter(
      (task) => !present.has(path.basename(resultFile(folder, index + 1, task, "done"))),
    ),
  }));
}

/** Whoever reads the file finds all of it or none, even if the node fails. */
export function writeWhole(file: string, content: Buffer | string, mode?: number): void {
  const unfinished = `${file}.${process.pid}.writing`;
  try {
    writeFileSync(unfinished, content, { flush: true, mode });
    renameSync(unfinished, file);
  } catch (thrown) {
    rmSync(unfinished, { force: true });
    fail(
      "unwritable-file",
      `This cannot be written: ${messageOf(thrown)}`,
      { file },
      "Check the space left, and your quota.",
    );
  }
}
