/** A damaged file can make its reader throw anything. The user hears of it as one problem. */

import { fail, messageOf, ProblemError } from "../../../common/problem.ts";

/** `what` completes "This cannot be read as …". */
export function failDamaged(file: string, what: string, thrown: unknown): never {
  if (thrown instanceof ProblemError) throw thrown;
  return fail(
    "unreadable-file",
    `This cannot be read as ${what}: it is damaged or cut short (${messageOf(thrown).slice(0, 100)}).`,
    { file },
    "Download or copy it again, or save it again as xlsx or CSV.",
  );
}

export function unlessDamaged<T>(file: string, what: string, read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    return failDamaged(file, what, thrown);
  }
}
