/** The particles that faults in the model have cost a run's iterations. */

import { warnOfLosses } from "../../engine/faults.ts";
import type { Problem } from "../../common/problem.ts";
import { listNotes, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { sum } from "../../common/moments.ts";

/** In a pass, or in the part of one between two checkpoints. */
interface Lost {
  start: number;
  iteration: number;
  particles: number;
  first: Problem;
}

/** `unit` is that of the first fault. A part that is done again after a crash has the same, and so counts once. */
export function saveLosses(project: Project, run: number, unit: string, lost: Lost): void {
  saveNote(project, run, "losses", `${lost.start} ${lost.iteration} ${unit}`, lost);
}

export function warnOfLostParticles(project: Project, run: number): Problem[] {
  const all = (listNotes(project, run, "losses") as Lost[]).sort(
    (a, b) => a.iteration - b.iteration || a.start - b.start,
  );
  if (all.length === 0) return [];
  return [
    warnOfLosses(
      sum(all.map(({ particles }) => particles)),
      all[0].first,
      "The search went on without them.",
    ),
  ];
}
