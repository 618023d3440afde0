import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import Database from "better-sqlite3";
import { fail, messageOf } from "../common/problem.ts";

/** The installed desktop app has none. */
const BUILDER = fileURLToPath(new URL("../../bin/build-sqlite.js", import.meta.url));

let isLoaded = false;

/** Its library is loaded only by the first database, so a Panelfit that starts may yet lack it. */
export function requireSqlite(): void {
  if (isLoaded) return;
  try {
    new Database(":memory:").close();
    isLoaded = true;
  } catch (thrown) {
    const [reason] = messageOf(thrown).split("\n");
    const cause = /GLIBC\w*_[\d.]+' not found/.test(reason)
      ? `it was built for a newer Linux (${reason})`
      : reason;
    const message = `SQLite, which stores projects, cannot be loaded on this system: ${cause}`;
    fail("no-sqlite", message, {}, remedy());
  }
}

function remedy(): string {
  if (process.platform !== "linux") return "Install Panelfit again.";
  return existsSync(BUILDER)
    ? `Compile it here, once, with g++ at hand: "${process.execPath}" "${BUILDER}"`
    : "Build Panelfit from source on this system, with `npm start`.";
}
