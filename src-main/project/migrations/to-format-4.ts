/** Runs gain notes, and the app's presets become times where they were sizes. */

import type { Database } from "better-sqlite3";
import { changeDraft } from "./stored-json.ts";

interface Draft {
  search: Record<"algorithm" | "starts" | "iterations" | "particles", unknown>;
  evaluate: { particles: unknown; replicates: unknown; at: unknown[] };
}

/** The search's starts, iterations and particles, and then the evaluation's particles and replicates. */
const PRESETS = [
  { time: "1m", sizes: [2, 20, 500, 1000, 4] },
  { time: "10m", sizes: [4, 50, 1000, 2000, 10] },
  { time: "8h", sizes: [16, 200, 5000, 10_000, 10] },
];

export function toFormat4(project: Database): void {
  project.exec(`
      CREATE TABLE notes (
        run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
        topic TEXT NOT NULL,
        name TEXT NOT NULL,
        content TEXT NOT NULL,
        PRIMARY KEY (run, topic, name)
      ) STRICT`);
  changeDraft(project, presetToTime);
}

/** Only if the sizes are a preset's, untouched. */
function presetToTime(draft: Draft): object {
  const { starts, iterations, particles, ...search } = draft.search;
  const { evaluate } = draft;
  const own = [starts, iterations, particles, evaluate.particles, evaluate.replicates];
  const preset = PRESETS.find(({ sizes }) => sizes.every((size, index) => size === own[index]));
  if (!preset || evaluate.at.length > 0 || search.algorithm === "paper") return draft;
  return {
    ...draft,
    search: { ...search, algorithm: "refined", time: preset.time },
    evaluate: { particles: 2000, replicates: 10, at: [] },
  };
}
