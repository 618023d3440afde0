/** A folder of files that appears whole, or not at all. */

import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { fail, messageOf } from "../../common/problem.ts";

export type Write = (name: string, pieces: Iterable<string | Buffer>) => void;

function refuse(folder: string, reason: string): never {
  const message = `The results cannot be written here: ${reason}.`;
  return fail("unwritable-folder", message, { file: folder }, "Choose another folder.");
}

function inFolder<Result>(folder: string, action: () => Result): Result {
  try {
    return action();
  } catch (thrown) {
    return refuse(folder, messageOf(thrown));
  }
}

export function requireEmpty(folder: string): void {
  if (existsSync(folder) && inFolder(folder, () => readdirSync(folder)).length > 0) {
    refuse(folder, "it is not empty");
  }
}

/** The files are written to a hidden folder, and moved when `fill` has ended. Gives their names. */
export async function writeFolder(
  folder: string,
  fill: (write: Write) => Promise<void>,
): Promise<string[]> {
  const isThere = existsSync(folder);
  const hidden = inFolder(folder, () => {
    const parent = isThere ? folder : path.dirname(folder);
    mkdirSync(parent, { recursive: true });
    return mkdtempSync(path.join(parent, ".panelfit-"));
  });
  // A temporary folder itself is closed to other users.
  const [draft, files] = [path.join(hidden, "results"), [] as string[]];
  try {
    await fill((name, pieces) => {
      const file = path.join(draft, name);
      inFolder(folder, () => mkdirSync(path.dirname(file), { recursive: true }));
      const handle = inFolder(folder, () => openSync(file, "wx"));
      try {
        for (const piece of pieces) inFolder(folder, () => writeFileSync(handle, piece));
      } finally {
        closeSync(handle);
      }
      files.push(name);
    });
    for (const name of isThere ? readdirSync(draft) : [""]) {
      inFolder(folder, () => renameSync(path.join(draft, name), path.join(folder, name)));
    }
    return files;
  } finally {
    rmSync(hidden, { recursive: true, force: true });
  }
}
