/** A browser cannot tell a page where a file is, so the app has a file chooser of its own. */

import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { fail, messageOf } from "../../common/problem.ts";

export interface Folder {
  path: string;
  separator: string;
  /** Absent at the top. */
  parent?: string;
  entries: { name: string; path: string; isFolder: boolean }[];
}

/** The folders, projects and analyses in the nearest folder to `place` that exists. */
export function listFolder(place: string): Folder {
  let folder = path.resolve(place);
  while (!isFolder(folder) && path.dirname(folder) !== folder) folder = path.dirname(folder);
  let names: string[];
  try {
    names = readdirSync(folder);
  } catch (thrown) {
    fail("unreadable-file", `This folder cannot be read: ${messageOf(thrown)}`, { file: folder });
  }
  const entries = names
    .filter((name) => !name.startsWith("."))
    .map((name) => ({ name, path: path.join(folder, name) }))
    .map((entry) => ({ ...entry, isFolder: isFolder(entry.path) }))
    .filter(({ name, isFolder }) => isFolder || /\.(panelfit|toml)$/i.test(name))
    .sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name));
  const parent = path.dirname(folder) === folder ? undefined : path.dirname(folder);
  return { path: folder, separator: path.sep, parent, entries };
}

function isFolder(place: string): boolean {
  try {
    return statSync(place).isDirectory();
  } catch {
    return false;
  }
}
