/** The highest log-likelihood that an unfinished run has seen. */

import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";

/** Perturbed log-likelihoods serve only until there is a plain one. */
const SOURCES = ["plain", "perturbed"] as const;

export function noteHeight(
  project: Project,
  run: number,
  source: (typeof SOURCES)[number],
  loglik: number,
): void {
  const known = findNote(project, run, "height", source) as number | undefined;
  if (loglik > (known ?? -Infinity)) saveNote(project, run, "height", source, loglik);
}

export function bestSoFar(project: Project, run: number): number | null {
  const heights = SOURCES.map(
    (source) => findNote(project, run, "height", source) as number | undefined,
  );
  return heights.find((height) => height !== undefined) ?? null;
}
