/** The times that the app offers for a search. */

import type { Draft } from "./draft.ts";

type Sections = Pick<Draft, "search" | "evaluate">;

interface Preset {
  name: string;
  purpose: string;
  time: string;
}

export const PRESETS: Preset[] = [
  {
    name: "Quick",
    purpose: "To see whether the model runs and heads the right way.",
    time: "1m",
  },
  {
    name: "Standard",
    purpose: "For working estimates, and for comparing models.",
    time: "10m",
  },
  {
    name: "Thorough",
    purpose: "For estimates that you will report.",
    time: "8h",
  },
];

/** A search that chooses its own sizes, within the time if there is one. */
export function withTime({ search, evaluate }: Sections, time?: string): Sections {
  const { starts, iterations, particles, ...rest } = search;
  return {
    search: { ...rest, algorithm: "refined", time },
    evaluate: { ...evaluate, at: [] },
  };
}
