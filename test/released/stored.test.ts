import { execFile } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { test } from "vitest";
import { ROOT } from "../support/files.ts";
import { copyOfFiles, json, mask, text } from "./product.ts";
import { recordsOf } from "./records.ts";

const check = recordsOf("stored");

/** The rest of a report is judged afresh from these. */
const STORED =
  "runs run kind status name note created ended seed loglik se best starts search_seconds settings searches scouts";
const storedPart = ({ json }) => STORED.split(" ").map((key) => json[key]);

test("every run reports what it reported", async () => {
  const folder = copyOfFiles();
  for (const run of ["", " 1", " 2", " 3", " 4", " 5", " 6", " 7", " 8"]) {
    const line = `runs stored.panelfit${run}`;
    const [value, printed] = await Promise.all([json(folder, line), text(folder, line)]);
    check(`${line} --json`, value, storedPart);
    check(line, printed);
  }
});

test("the paused run resumes to the released numbers", async () => {
  check("resume --json", mask(await json(copyOfFiles(), "resume stored.panelfit 7")));
});

test("the cluster's folder runs by its own script, and is collected", async () => {
  const folder = copyOfFiles();
  const cwd = path.join(folder, "cluster");
  // Git keeps no empty folder.
  mkdirSync(path.join(cwd, "results"));
  const runTask = (stage, task) =>
    promisify(execFile)("sh", ["task.sh", stage], {
      cwd,
      env: {
        ...process.env,
        PANELFIT: path.join(ROOT, "bin/panelfit.js"),
        SLURM_ARRAY_TASK_ID: task,
      },
    });
  const { stages } = JSON.parse(readFileSync(path.join(cwd, "job.json"), "utf8"));
  for (const [index, { tasks }] of stages.entries()) {
    await Promise.all(Array.from({ length: tasks }, (_, task) => runTask(index + 1, task + 1)));
  }
  check("cluster collect --json", mask(await json(folder, "cluster collect cluster")));
});
