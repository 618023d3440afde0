/** Works a draft's formulas out, since one that reads well may still give an impossible value. */

import { type Problem, problemsIn } from "../common/problem.ts";
import { type Analysis, isEstimated } from "../input/analysis/analysis.ts";
import { formulasOf, withDependencies } from "../input/analysis/formulas.ts";
import { evaluateFormulas } from "../methods/parameters/all-values.ts";
import { layoutOf, toUnitValues } from "../methods/parameters/layout.ts";
import { drawStart } from "../methods/parameters/starts.ts";

/** At the first start. One that reads an estimated parameter may do better at another, and is only warned of. */
export async function reviewFormulas(analysis: Analysis): Promise<Problem[]> {
  const { settings } = analysis;
  const formulas = formulasOf(analysis);
  if (formulas.size === 0) return [];
  const layout = layoutOf(analysis);
  const values = toUnitValues(layout, drawStart(settings, layout, 1));
  const faultsOf = (names: string[]): Promise<Problem[]> =>
    evaluateFormulas(analysis, values, names).then(() => [], problemsIn);
  if ((await faultsOf([...formulas.keys()])).length === 0) return [];
  for (const { name, pool } of settings.parameters.filter((one) => formulas.has(one.name))) {
    const faults = await faultsOf([name]);
    if (faults.length === 0) continue;
    const read = withDependencies([name], formulas);
    const varies = settings.parameters.some((one) => isEstimated(one) && read.has(one.name));
    return faults.map(({ code, message }) => ({
      code,
      message,
      severity: varies ? "warning" : "error",
      setting: ["parameters", ...(pool ? [pool, "median"] : [name, "formula"])],
      suggestion: varies ? "Change it, or the start ranges of what it reads." : "Change it.",
    }));
  }
  return [];
}
