/** Panelfit as a user meets it, with all that depends on the clock or the computer masked. */

import { cpSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { panelfit } from "../support/command.ts";
import { ROOT } from "../support/files.ts";

const here = (name) => path.join(import.meta.dirname, name);

Object.assign(process.env, {
  NODE_OPTIONS: `--require ${JSON.stringify(here("portable.cjs"))}`,
  PATH: here("slurm") + path.delimiter + process.env.PATH,
  TZ: "UTC",
});

const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), "panelfit-released-")));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A new folder with all of `files/`. */
export function copyOfFiles() {
  const folder = mkdtempSync(path.join(scratch, "copy-"));
  cpSync(here("files"), folder, { recursive: true });
  return folder;
}

const MEASURED = /seconds|^(done|minutes|megabytes|bytes|mostCores)$/i;
const began = new Date().toISOString();

/** A masked value keeps its type. Times that were stored before the tests began are kept. */
export function mask(value, key = "") {
  if (typeof value === "number") return MEASURED.test(key) ? 0 : value;
  if (Array.isArray(value)) return value.map((item) => mask(item, key));
  if (value && typeof value === "object") {
    return Object.fromEntries(
      Object.entries(value).map(([name, part]) => [name, mask(part, name)]),
    );
  }
  if (typeof value !== "string") return value;
  return value
    .replaceAll(scratch, "SCRATCH")
    .replace(/SCRATCH\/copy-\w+/g, "FOLDER")
    .replaceAll(ROOT, "ROOT")
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) =>
      time >= began && time <= new Date().toISOString() ? "NOW" : time,
    )
    .replace(/ *\b(\d+ min )?[\d.]+ s\b(?!\.e)/g, " DURATION");
}

const isProgress = (line) => /\[[#-]+\] \d+%|waiting its turn/.test(line);
const linesOf = (text) => text.split("\n").filter((line) => line && !isProgress(line));

/** What a command line prints. Its words are split at spaces. */
export async function text(folder, line) {
  const { status, stdout, stderr } = await panelfit(folder, ...line.split(" "));
  return mask({ status, stdout: linesOf(stdout), stderr: linesOf(stderr) });
}

export async function json(folder, line) {
  const { status, stdout } = await panelfit(folder, ...line.split(" "), "--json");
  return { status, json: JSON.parse(stdout) };
}
