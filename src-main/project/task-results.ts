/** What one of a cluster's tasks has done, in a file of its own, which is an SQLite database that is only ever read or written whole. */

import { readFileSync } from "node:fs";
import Database from "better-sqlite3";
import { fail, messageOf, type Problem } from "../common/problem.ts";
import { checkIntegrity } from "./integrity.ts";
import type { Project } from "./open.ts";
import { addWarnings, getRun } from "./runs.ts";

const RESULTS = ["starts", "traces", "estimates", "restarts", "notes"] as const;

/** The last row of each table. What a task adds comes after. */
export type Mark = Record<(typeof RESULTS)[number], number>;

type Row = Record<string, unknown>;

/** What the file says of its run. `created` tells it from any other run of the same number. */
interface Label {
  created: string;
  warnings: string;
}

export function markOf(project: Project): Mark {
  const lastOf = (table: string): number =>
    project.prepare<[], number | null>(`SELECT max(rowid) FROM ${table}`).pluck().get() ?? 0;
  return Object.fromEntries(RESULTS.map((table) => [table, lastOf(table)])) as Mark;
}

/** The results that were stored after `since`, and if it `hasSwarm` the start's swarm. */
export function pack(
  project: Project,
  run: number,
  start: number,
  since: Mark,
  hasSwarm: boolean,
): Buffer {
  const { created, warnings } = getRun(project, run);
  project.exec("ATTACH ':memory:' AS result");
  try {
    const fill = (table: string, query: string, ...values: unknown[]): void => {
      project.prepare(`CREATE TABLE result.${table} AS ${query}`).run(...values);
    };
    const label = [created, JSON.stringify(warnings)];
    fill("label", "SELECT ? AS created, ? AS warnings", ...label);
    fill(
      "failures",
      "SELECT start, failure FROM main.starts WHERE failure NOT NULL AND start = ?",
      start,
    );
    for (const table of RESULTS) {
      fill(table, `SELECT * FROM main.${table} WHERE rowid > ?`, since[table]);
    }
    fill("checkpoints", "SELECT * FROM main.checkpoints WHERE start = ?", hasSwarm ? start : null);
    return project.serialize({ attached: "result" });
  } finally {
    project.exec("DETACH result");
  }
}

/** Adds what the project lacks. */
export function unpack(project: Project, run: number, file: string): void {
  const result = openResult(file);
  const copy = (table: string): void => {
    const select = result.prepare<[], Row>(`SELECT * FROM ${table} ORDER BY rowid`);
    const names = select.columns().map(({ name }) => name);
    const insert = project.prepare(
      `INSERT OR ${table === "notes" ? "REPLACE" : "IGNORE"} INTO ${table} (${names.join()}) VALUES (${names.map((name) => `@${name}`).join()})`,
    );
    for (const row of select.iterate()) insert.run({ ...row, run });
  };
  const merge = project.transaction(() => {
    const [label] = result.prepare<[], Label>("SELECT * FROM label").all();
    if (label.created !== getRun(project, run).created) {
      fail("bad-result", "This result belongs to another run.", { file }, "Delete it.");
    }
    addWarnings(project, run, JSON.parse(label.warnings) as Problem[]);
    const failStart = project.prepare(
      "UPDATE starts SET failure = @failure WHERE run = @run AND start = @start",
    );
    for (const row of result.prepare<[], Row>("SELECT * FROM failures").all()) {
      failStart.run({ ...row, run });
    }
    // A folder that an earlier release worked on has fewer tables.
    const tables = result.prepare("SELECT name FROM sqlite_schema").pluck().all();
    RESULTS.filter((table) => tables.includes(table)).forEach(copy);
    const swarms = result.prepare("SELECT DISTINCT start FROM checkpoints").pluck().all();
    for (const start of swarms) {
      project.prepare("DELETE FROM checkpoints WHERE run = ? AND start = ?").run(run, start);
    }
    copy("checkpoints");
  });
  try {
    merge.immediate();
  } finally {
    result.close();
  }
}

function openResult(file: string): Database.Database {
  let result: Database.Database | undefined;
  try {
    result = new Database(readFileSync(file), { readonly: true });
    checkIntegrity(result);
    result.prepare("SELECT * FROM label");
    return result;
  } catch (thrown) {
    result?.close();
    return fail(
      "bad-result",
      `This result cannot be read: ${messageOf(thrown)}.`,
      { file },
      "Copy it again, or delete it and submit the folder again.",
    );
  }
}

/** Makes an empty project hold one run of another, under the same number, with all that it has so far. */
export function copyRun(empty: Project, source: Project, run: number): void {
  const ofRun = (table: string): string => `${table} WHERE run = @run`;
  const selections = [
    "models WHERE id = (SELECT model FROM source.runs WHERE id = @run)",
    "datasets WHERE id = (SELECT dataset FROM source.runs WHERE id = @run)",
    "runs WHERE id = @run",
    ...[...RESULTS, "checkpoints"].map(ofRun),
  ];
  empty.prepare("ATTACH ? AS source").run(source.name);
  empty.transaction(() => {
    for (const selection of selections) {
      const [table] = selection.split(" ");
      empty.prepare(`INSERT INTO main.${table} SELECT * FROM source.${selection}`).run({ run });
    }
  })();
  empty.exec("DETACH source");
}
