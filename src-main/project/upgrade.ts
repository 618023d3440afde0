/** Brings an empty database, or a project of an earlier format, to the current format. */

import { existsSync, rmSync } from "node:fs";
import Sqlite, { type Database } from "better-sqlite3";
import { fail, messageOf } from "../common/problem.ts";
import { checkIntegrity } from "./integrity.ts";
import { MIGRATIONS } from "./migrations/migrations.ts";
import { APPLICATION_ID, FIRST_SCHEMA, FORMAT_VERSION } from "./schema.ts";

export function formatOf(project: Database): number {
  return Number(project.pragma("user_version", { simple: true }));
}

export function initialise(project: Database): void {
  const isEmpty = (): boolean =>
    project.pragma("application_id", { simple: true }) === 0 &&
    !project.prepare("SELECT 1 FROM sqlite_schema").get();
  if (!isEmpty()) return;
  // The space of deleted rows can then be given back. It has to be asked for before the first table.
  project.pragma("auto_vacuum = INCREMENTAL");
  const create = project.transaction(() => {
    // Another process may have got there first.
    if (!isEmpty()) return;
    project.exec(`${FIRST_SCHEMA} PRAGMA application_id = ${APPLICATION_ID};`);
    migrate(project, 1);
  });
  create.immediate();
}

export function upgrade(project: Database): void {
  if (formatOf(project) === FORMAT_VERSION) return;
  const change = project.transaction(() => {
    const format = formatOf(project);
    if (format === FORMAT_VERSION) return;
    checkIntegrity(project);
    backUp(project.name, format);
    migrate(project, format);
  });
  change.immediate();
  project.exec("PRAGMA auto_vacuum = INCREMENTAL; VACUUM");
}

function migrate(project: Database, format: number): void {
  for (const migration of MIGRATIONS.slice(format - 1)) migration(project);
  project.pragma(`user_version = ${FORMAT_VERSION}`);
}

/** By SQLite, since closing any other handle on the file would drop the locks that the caller holds. */
function backUp(file: string, format: number): void {
  let backup = `${file}.format-${format}.backup`;
  for (let copy = 2; existsSync(backup); copy++) backup = `${file}.format-${format}.backup-${copy}`;
  const reader = new Sqlite(file, { readonly: true });
  try {
    reader.prepare("VACUUM INTO ?").run(backup);
  } catch (thrown) {
    rmSync(backup, { force: true });
    fail(
      "bad-project",
      `This project has an earlier format, and the backup that comes before changing it failed: ${messageOf(thrown)}`,
      { file },
      "Copy it to a folder that you may write to, with space to spare.",
    );
  } finally {
    reader.close();
  }
}
