import { spreadUnits } from "../../methods/likelihood/spread.ts";
import { type EstimateKey, getNumbers } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis } from "../../project/runs.ts";

/** The units in which a stored estimate's replicates are so far apart that it is only a lower bound. */
export function spreadIn(project: Project, run: number, estimate: EstimateKey): string[] {
  const units = getAnalysis(project, run).panel.units.map(({ name }) => name);
  return spreadUnits(getNumbers(project, run, estimate).replicates, units);
}
