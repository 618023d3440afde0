import { readFileSync } from "node:fs";
import path from "node:path";
import { folderWith, ROOT } from "./files.ts";

export const STORED = path.join(ROOT, "test/released/projects");

export function readStored(name) {
  return JSON.parse(readFileSync(path.join(STORED, name), "utf8"));
}

/** Opening a project migrates it, so each test has a copy. Gives its path. */
export function copyOfStored(name) {
  const bytes = readFileSync(path.join(STORED, `${name}.panelfit`));
  return path.join(folderWith({ "p.panelfit": bytes }), "p.panelfit");
}
