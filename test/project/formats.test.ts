/** A stored project of each format, with what was reported when it was made. These files never change. */

import { readFileSync } from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { reportRun } from "../../src-main/runs/stored.ts";
import { findDraft } from "../../src-main/project/drafts.ts";
import { withProject } from "../../src-main/project/open.ts";
import { listTraces } from "../../src-main/project/results.ts";
import { getAnalysis } from "../../src-main/project/runs.ts";
import { FORMAT_VERSION } from "../../src-main/project/schema.ts";
import { draftAnalysis } from "../../src-main/workspace/resolve.ts";
import { range } from "../support/analyses.ts";
import { folderWith } from "../support/files.ts";
import { fit } from "../support/fit.ts";

test.each(range(FORMAT_VERSION).map((index) => index + 1))(
  "a project of format %i opens whole, and can be run again",
  async (format) => {
    const stored = (extension) =>
      readFileSync(path.join(import.meta.dirname, `format-${format}.${extension}`));
    const file = path.join(folderWith({ "p.panelfit": stored("panelfit") }), "p.panelfit");
    await withProject(file, "write", async (project) => {
      expect(reportRun(project, 1)).toMatchObject(JSON.parse(stored("json")));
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

const FIRST = readFileSync(path.join(import.meta.dirname, "format-1.panelfit"));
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

test("a stored search that chose its sizes keeps its estimate, and the evidence for its verdict", async () => {
  const stored = (name) => readFileSync(path.join(import.meta.dirname, name));
  const file = path.join(folderWith({ "p.panelfit": stored("format-4.panelfit") }), "p.panelfit");
  const report = await withProject(file, "read", (project) => reportRun(project, 2));
  expect(report).toMatchObject(JSON.parse(stored("format-4-automatic.json")));
});
