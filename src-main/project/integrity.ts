import Database from "better-sqlite3";

/** SQLite notices damage only in the pages that it reads, and would write to a file that has some. */
export function checkIntegrity(project: Database.Database): void {
  const verdict = String(project.pragma("quick_check(1)", { simple: true }));
  if (verdict !== "ok") throw new Database.SqliteError(verdict, "SQLITE_CORRUPT");
}
