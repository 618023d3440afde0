/** Migrations, on a small stored project of each format that main has had. `test/released/` has every kind of run. */

import { readFileSync } from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { reportRun } from "../../src-main/runs/stored.ts";
import { findDraft } from "../../src-main/project/drafts.ts";
import { withProject } from "../../src-main/project/open.ts";
import { listTraces } from "../../src-main/project/results.ts";
import { getAnalysis, getRun } from "../../src-main/project/runs.ts";
import { draftAnalysis } from "../../src-main/workspace/resolve.ts";
import { folderWith } from "../support/files.ts";
import { fit } from "../support/fit.ts";
import { copyOfStored, readStored, STORED } from "../support/stored.ts";

test.each([1, 2, 3, 4])(
  "a project of format %i opens whole, and can be run again",
  async (format) => {
    const file = copyOfStored(`format-${format}`);
    await withProject(file, "write", async (project) => {
      expect(reportRun(project, 1)).toMatchObject(readStored(`format-${format}.json`));
      const { panel, settings } = draftAnalysis(project, findDraft(project).draft).analysis;
      const ran = getAnalysis(project, 1);
      const unmarked = settings.parameters.map((parameter) => ({
        ...parameter,
        isWalkChosen: format > 1 ? parameter.isWalkChosen : undefined,
      }));
      expect([panel, { ...settings, parameters: unmarked }]).toEqual([ran.panel, ran.settings]);
      expect(listTraces(project, 1, 2, 1, 3)).toHaveLength(3);
      expect(reportRun(project, await fit(project, getAnalysis(project, 1), {})).status).toBe(
        "finished",
      );
    });
  },
);

const FIRST = readFileSync(path.join(STORED, "format-1.panelfit"));
const dump = (file) => {
  const database = new Database(file, { readonly: true });
  const tables = database
    .prepare("SELECT name FROM sqlite_schema WHERE type = 'table'")
    .pluck()
    .all();
  const rows = tables.sort().map((table) => database.prepare(`SELECT * FROM ${table}`).all());
  const format = database.pragma("user_version");
  database.close();
  return { format, rows };
};

test("an earlier format is backed up whole, and never over another backup", async () => {
  const folder = folderWith({ "p.panelfit": FIRST, "p.panelfit.format-1.backup": "mine" });
  const file = path.join(folder, "p.panelfit");
  const before = dump(file);
  await withProject(file, "read", () => undefined);
  expect(dump(`${file}.format-1.backup-2`)).toEqual(before);
  expect(readFileSync(`${file}.format-1.backup`, "utf8")).toBe("mine");
});

test("a migration that fails half way leaves the project as it was", async () => {
  const file = path.join(folderWith({ "p.panelfit": FIRST }), "p.panelfit");
  new Database(file).exec("CREATE TABLE checkpoints (mine)").close();
  const before = dump(file);
  await expect(withProject(file, "read", () => undefined)).rejects.toThrow("already exists");
  expect(dump(file)).toEqual(before);
});

test("format 5 marks an evaluation as automatic where the analysis asked for the defaults", () =>
  withProject(copyOfStored("runs-4"), "read", (project) => {
    const [chosen, sized, given] = [1, 4, 5].map((run) => getRun(project, run).settings);
    const automatic = { particles: 2000, replicates: 10, automatic: true };
    expect(chosen.asked.evaluate).toMatchObject(automatic);
    expect(chosen.evaluate).toEqual({ particles: 20_000, replicates: 10, at: expect.any(Array) });
    expect(sized.evaluate).toEqual({ ...automatic, at: [20] });
    expect(given.evaluate).toEqual({ particles: 200, replicates: 3, at: [10] });
  }));
