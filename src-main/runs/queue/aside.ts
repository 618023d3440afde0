/** Work that is not a run, such as a check or an export. It cannot wait hours for the queue, so it keeps out of its way. */

import { isLocked } from "../../project/lock.ts";
import type { Project } from "../../project/open.ts";
import { coresOf } from "./enqueue.ts";

/** The project's cores, or just one while a run is at work on them. */
export function spareCores(project: Project): number {
  return isLocked(project.name) ? 1 : coresOf(project);
}

/** For each project, the last in line. */
const lines = new Map<string, Promise<unknown>>();

/** Does one such piece of a project's work at a time, so that several do not add up to every core. */
export async function inTurn<Result>(
  project: Project,
  work: (threads: number) => Promise<Result>,
): Promise<Result> {
  const begin = (): Promise<Result> => work(spareCores(project));
  const turn = (lines.get(project.name) ?? Promise.resolve()).then(begin, begin);
  lines.set(project.name, turn);
  try {
    return await turn;
  } finally {
    if (lines.get(project.name) === turn) lines.delete(project.name);
  }
}
