import { existsSync } from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { error, fail, ProblemError } from "../common/problem.ts";
import { checkIntegrity } from "./integrity.ts";
import { APPLICATION_ID, FORMAT_VERSION } from "./schema.ts";
import { requireSqlite } from "./sqlite.ts";
import { formatOf, initialise, upgrade } from "./upgrade.ts";

export type Project = Database.Database;

/** `check` writes, but reads the whole file first for damage. `create` does too, or makes the project. */
export type Access = "read" | "write" | "check" | "create";

/** Another process may be storing a very large swarm. */
const PATIENCE_MILLISECONDS = 60_000;

const NOT_A_PROJECT = "This is not a Panelfit project.";

const REASONS: [code: string, message: string, suggestion: string][] = [
  [
    "SQLITE_NOTADB",
    NOT_A_PROJECT,
    "A project's name ends in `.panelfit`. `fit` names one after its analysis.",
  ],
  [
    "SQLITE_CORRUPT",
    "This project is damaged.",
    "It has been left as it was. Restore it from a copy.",
  ],
  [
    "SQLITE_FULL",
    "The disk is full.",
    "What was stored before is safe. Free some space, and try again. A run that had begun can be resumed.",
  ],
  [
    "SQLITE_READONLY_DBMOVED",
    "This project was moved or deleted while in use.",
    "If it was moved, open it at its new place.",
  ],
  [
    "SQLITE_READONLY",
    "This project cannot be written to.",
    "Keep it in a folder that you may write to.",
  ],
  [
    "SQLITE_CANTOPEN",
    "This project cannot be opened.",
    "Check that it is a file, in a folder that you may write to.",
  ],
  ["SQLITE_BUSY", "Another program is holding this project.", "Try again when it has finished."],
  [
    "SQLITE_IOERR",
    "The disk failed to read or write this project.",
    "What was stored is safe. Check the disk, and the space left on it.",
  ],
];

/** Opens a project for as long as `use` takes, and puts the database's errors in the user's terms. */
export async function withProject<Result>(
  file: string,
  access: Access,
  use: (project: Project) => Result | Promise<Result>,
): Promise<Result> {
  // An absolute path, since SQLite takes some names to mean a database that is never saved.
  const location = path.resolve(file);
  if (access !== "create" && !existsSync(location)) {
    fail(
      "bad-project",
      "There is no such project.",
      { file },
      "It may have been moved, renamed or deleted.",
    );
  }
  if (!existsSync(path.dirname(location))) {
    fail(
      "bad-project",
      "The project's folder does not exist.",
      { file },
      "Create the folder first.",
    );
  }
  requireSqlite();
  let project: Project | undefined;
  try {
    // Not read-only even to read, so that SQLite can roll back what a killed process left half written.
    project = new Database(location, { timeout: PATIENCE_MILLISECONDS });
    if (access === "create") initialise(project);
    checkFormat(project, file);
    if (access === "check" || access === "create") checkIntegrity(project);
    upgrade(project);
    // The default of 16 MB would only fill with checkpoints, which are not read again.
    project.pragma("cache_size = -2000");
    // Rows that move leave no copy behind, so that a table which is removed can be erased.
    project.pragma("secure_delete = FAST");
    project.pragma(`query_only = ${access === "read"}`);
    return await use(project);
  } catch (thrown) {
    throw inUsersTerms(thrown, file);
  } finally {
    project?.close();
  }
}

/** Any error but one of the database's comes back as it was. */
export function inUsersTerms(thrown: unknown, file: string): unknown {
  const reason =
    thrown instanceof Database.SqliteError &&
    REASONS.find(([code]) => thrown.code.startsWith(code));
  return reason ? new ProblemError([error("bad-project", reason[1], { file }, reason[2])]) : thrown;
}

function checkFormat(project: Project, file: string): void {
  if (project.pragma("application_id", { simple: true }) !== APPLICATION_ID) {
    fail(
      "bad-project",
      NOT_A_PROJECT,
      { file },
      "It has been left as it was. Choose another file.",
    );
  }
  const version = formatOf(project);
  if (version > FORMAT_VERSION) {
    fail(
      "bad-project",
      `This project has format ${version}, and this Panelfit reads up to format ${FORMAT_VERSION}.`,
      { file },
      "Update Panelfit.",
    );
  }
}
