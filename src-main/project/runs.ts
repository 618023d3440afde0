/** Runs, with the models and data that they were made from. */

import { hash } from "node:crypto";
import path from "node:path";
import { distinct, fail, type Problem } from "../common/problem.ts";
import type { Analysis, Settings } from "../input/analysis/analysis.ts";
import type { Panel } from "../input/data/panel.ts";
import { clockOf } from "../input/data/time.ts";
import { type Model, readModel, type SourceText } from "../input/language/model.ts";
import { needsClock } from "../input/language/traits.ts";
import { isLocked } from "./lock.ts";
import { memo } from "./memo.ts";
import { findNote, saveNote } from "./notes.ts";
import type { Project } from "./open.ts";

/** A run is `interrupted` if its process has gone, or could not go on. It can be resumed. */
export type RunStatus =
  "queued" | "running" | "paused" | "interrupted" | "cluster" | "finished" | "failed" | "cancelled";

/** What a user may ask that an unfinished run become. */
export type Request = "queued" | "paused" | "cancelled";

export interface Provenance {
  kind: string;
  version: string;
  instructionSet: string;
}

export interface Run extends Provenance {
  id: number;
  status: RunStatus;
  created: string;
  ended: string | null;
  settings: Settings;
  /** That its tasks have taken: all of them, and those that search. */
  seconds: number | null;
  searchSeconds: number | null;
  failure: Problem | null;
  /** The user's own, and empty until given. */
  name: string;
  note: string;
  /** Lower ones come first in the queue. */
  position: number;
  /** What its worker has been asked to make of it. */
  request: Request | null;
  /** From 0 to 1. */
  done: number;
  secondsLeft: number | null;
  warnings: Problem[];
  /** The last that it was sent to a cluster in. */
  folder: string | null;
}

type RunRow = Omit<Run, "settings" | "failure" | "warnings"> & {
  settings: string;
  failure: string | null;
  warnings: string;
};

/** What a run was made from. The panel is fetched apart, by its digest, since it may be large. */
export interface RunInputs {
  source: SourceText;
  dataDigest: string;
}

/** The app asks about one run many times over, and a large panel is slow to parse. */
const models = memo<Model>(4);
const panels = memo<Panel>(2);

const SECONDS = "SELECT sum(content ->> 'seconds') FROM notes WHERE run = id AND topic = 'time'";

const SELECT_RUNS = `
  SELECT id, kind, status, created, ended, version, instruction_set AS instructionSet, settings,
    (${SECONDS}) AS seconds, (${SECONDS} AND content ->> 'isSearch') AS searchSeconds,
    failure, name, note, position, request, done,
    seconds_left AS secondsLeft, warnings, folder
  FROM runs`;

/** At the end of the queue. Runs share a stored model or dataset when it is the same. */
export function insertRun(
  project: Project,
  { model, panel, settings }: Analysis,
  provenance: Provenance,
): number {
  const name = path.basename(model.source.file);
  const { json: panelJson, digest: dataDigest } = serialisePanel(panel);
  const modelDigest = hash("sha256", JSON.stringify([name, model.source.text]));
  project
    .prepare("INSERT OR IGNORE INTO models (digest, name, text) VALUES (?, ?, ?)")
    .run(modelDigest, name, model.source.text);
  project
    .prepare("INSERT OR IGNORE INTO datasets (digest, panel) VALUES (?, ?)")
    .run(dataDigest, panelJson);
  const insert = project.prepare(`
    INSERT INTO runs (kind, status, created, version, instruction_set, model, dataset, settings, position)
    VALUES (@kind, 'queued', @created, @version, @instructionSet,
      (SELECT id FROM models WHERE digest = @modelDigest),
      (SELECT id FROM datasets WHERE digest = @dataDigest), @settings,
      (SELECT coalesce(max(position), 0) + 1 FROM runs))`);
  const created = new Date().toISOString();
  return Number(
    insert.run({
      ...provenance,
      created,
      modelDigest,
      dataDigest,
      settings: JSON.stringify(settings),
    }).lastInsertRowid,
  );
}

export function serialisePanel(panel: Panel): { json: string; digest: string } {
  const json = JSON.stringify(panel);
  return { json, digest: hash("sha256", json) };
}

export function labelRun(
  project: Project,
  run: number,
  { name, note }: Partial<Pick<Run, "name" | "note">>,
): void {
  const update = project.prepare(
    "UPDATE runs SET name = coalesce(?, name), note = coalesce(?, note) WHERE id = ?",
  );
  if (update.run(name ?? null, note ?? null, run).changes === 0) noSuchRun(project, run);
}

/** Its model and data go too, unless another run has them. */
export function deleteRun(project: Project, run: number): void {
  const remove = project.transaction(() => {
    if (getRun(project, run).status === "running") {
      fail("still-running", `Run ${run} is still running.`, {}, "Pause it first.");
    }
    project.prepare("DELETE FROM runs WHERE id = ?").run(run);
    project.exec(`
      DELETE FROM models WHERE id NOT IN (SELECT model FROM runs);
      DELETE FROM datasets WHERE id NOT IN (SELECT dataset FROM runs);`);
  });
  remove.immediate();
  project.exec("PRAGMA incremental_vacuum");
}

/** To those of one of its tasks. */
export function addSeconds(
  project: Project,
  run: number,
  task: string,
  more: number,
  isSearch: boolean,
): void {
  const known = findNote(project, run, "time", task) as { seconds: number } | undefined;
  saveNote(project, run, "time", task, { seconds: (known?.seconds ?? 0) + more, isSearch });
}

export function addWarnings(project: Project, run: number, warnings: Problem[]): void {
  if (warnings.length === 0) return;
  const all = distinct([...getRun(project, run).warnings, ...warnings]);
  project.prepare("UPDATE runs SET warnings = ? WHERE id = ?").run(JSON.stringify(all), run);
}

export function setFolder(project: Project, run: number, folder: string): void {
  project.prepare("UPDATE runs SET folder = ? WHERE id = ?").run(folder, run);
}

export function listRuns(project: Project, which: "all" | "unfinished" = "all"): Run[] {
  return selectRuns(project, which === "all" ? "true" : "ended IS NULL");
}

export function lastRunOf(project: Project): number | null {
  return project.prepare<[], number | null>("SELECT max(id) FROM runs").pluck().get() ?? null;
}

export function getRun(project: Project, run: number): Run {
  return selectRuns(project, "id = ?", run).at(0) ?? noSuchRun(project, run);
}

export function requireFinished(project: Project, id: number, purpose: string): Run {
  const run = getRun(project, id);
  if (run.status === "finished") return run;
  const state = run.status === "failed" ? "failed" : "has not finished";
  return fail("no-estimate", `Run ${id} ${state}, so it cannot be ${purpose}.`);
}

/** In one transaction, so that a worker cannot end between the reading of its run and of its lock. */
function selectRuns(project: Project, condition: string, ...values: number[]): Run[] {
  const select = project.prepare<number[], RunRow>(`${SELECT_RUNS} WHERE ${condition} ORDER BY id`);
  const parse = (row: RunRow): Run => ({
    ...row,
    status: row.status === "running" && !isLocked(project.name) ? "interrupted" : row.status,
    settings: JSON.parse(row.settings) as Settings,
    failure: parseFailure(row.failure),
    warnings: JSON.parse(row.warnings) as Problem[],
  });
  return project.transaction(() => select.all(...values).map(parse))();
}

export function getInputs(project: Project, run: number): RunInputs {
  const select = project.prepare<[number], Record<"file" | "text" | "dataDigest", string>>(`
    SELECT models.name AS file, text, datasets.digest AS dataDigest
    FROM runs JOIN models ON models.id = model JOIN datasets ON datasets.id = dataset
    WHERE runs.id = ?`);
  const { dataDigest, ...source } = select.get(run) ?? noSuchRun(project, run);
  return { source, dataDigest };
}

/** The analysis exactly as the run had it. */
export function getAnalysis(project: Project, run: number): Analysis {
  const { source, dataDigest } = getInputs(project, run);
  const select = project.prepare<[string], string>("SELECT panel FROM datasets WHERE digest = ?");
  const panel = panels(dataDigest, () => JSON.parse(select.pluck().get(dataDigest) ?? "") as Panel);
  const { settings } = getRun(project, run);
  const undated = models([source], () => readModel(source));
  const model = needsClock(undated, settings.parameters)
    ? models([source, dataDigest], () => readModel(source, clockOf(panel.calendar)))
    : undated;
  return { model, panel, settings };
}

export function parseFailure(json: string | null): Problem | null {
  return json === null ? null : (JSON.parse(json) as Problem);
}

function noSuchRun(project: Project, run: number): never {
  return fail(
    "unknown-run",
    `There is no run ${run}.`,
    { file: project.name },
    "It may have been deleted.",
  );
}
