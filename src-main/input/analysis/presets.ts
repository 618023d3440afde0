/** The times that the app offers for a search, and the sizes that those presets had in project format 2. */

import type { Draft } from "./draft.ts";
import { EVALUATION, isAutomatic, SIZES } from "./sizes.ts";

type Sections = Pick<Draft, "search" | "evaluate">;

export interface Preset {
  name: string;
  purpose: string;
  time: string;
  search: typeof SIZES;
  evaluate: { particles: number; replicates: number };
}

export const PRESETS: Preset[] = [
  {
    name: "Quick",
    purpose: "To see whether the model runs and heads the right way.",
    time: "1m",
    search: { starts: 2, iterations: 20, particles: 500 },
    evaluate: { particles: 1000, replicates: 4 },
  },
  {
    name: "Standard",
    purpose: "For working estimates, and for comparing models.",
    time: "10m",
    search: { starts: 4, iterations: 50, particles: 1000 },
    evaluate: { particles: 2000, replicates: 10 },
  },
  {
    name: "Thorough",
    purpose: "For estimates that you will report.",
    time: "8h",
    search: { starts: 16, iterations: 200, particles: 5000 },
    evaluate: { particles: 10_000, replicates: 10 },
  },
];

/** A search that chooses its own sizes, within the time if there is one. */
export function withTime({ search }: Sections, time?: string): Sections {
  const { starts, iterations, particles, ...rest } = search;
  return {
    search: { ...rest, algorithm: "refined", time },
    evaluate: { ...EVALUATION, at: [] },
  };
}

/** The matching time, if the sizes are a preset's, untouched. */
export function presetToTime(sections: Sections): Sections {
  const { search, evaluate } = sections;
  const holds = (values: object, part: object): boolean =>
    Object.entries(part).every(([key, value]) => Reflect.get(values, key) === value);
  const preset = PRESETS.find((one) => holds(search, one.search) && holds(evaluate, one.evaluate));
  const isUntouched = preset && evaluate.at.length === 0 && search.algorithm !== "paper";
  return isUntouched ? withTime(sections, preset.time) : { search, evaluate };
}

/** The way back, for those who expect every size. */
export function timeToSizes(sections: Sections): Sections {
  const { search, evaluate } = sections;
  if (!isAutomatic(sections)) return { search: { ...SIZES, ...search }, evaluate };
  const preset = PRESETS.find(({ time }) => time === search.time);
  return {
    search: { ...search, ...(preset?.search ?? SIZES), time: undefined },
    evaluate: { ...evaluate, ...preset?.evaluate },
  };
}
