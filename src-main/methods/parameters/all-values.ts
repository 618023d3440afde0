import type { Analysis } from "../../input/analysis/analysis.ts";
import { completeValues, type UnitValues } from "../../input/analysis/values.ts";
import { compileParameters } from "../../engine/compile/compile.ts";
import { bindValues } from "./bind.ts";
import { layoutOf, toUnitValues } from "./layout.ts";
import { runSimulation } from "../simulation/simulate.ts";

/** Every parameter's value in each unit at a point, whatever its role, in the settings' order. */
export async function allValues(analysis: Analysis, point: Float64Array): Promise<UnitValues> {
  const given = toUnitValues(layoutOf(analysis), point);
  const known = completeValues(analysis, given);
  const names = analysis.settings.parameters.map(({ name }) => name);
  const computed = names.filter((name) => !known.has(name));
  const rows = computed.length > 0 ? await evaluateFormulas(analysis, given, computed) : [];
  return new Map(
    names.map((name) => [name, known.get(name) ?? rows.map((row) => row[computed.indexOf(name)])]),
  );
}

/** A row for each unit. The engine works them out, since its `exp` and `log` are not JavaScript's. */
export function evaluateFormulas(
  { model, panel, settings }: Analysis,
  given: UnitValues,
  names: string[],
): Promise<Float64Array[]> {
  // The engine emits at each of a unit's times, and wants a column for each output.
  const observations = names.map(() => [null]);
  const units = panel.units.map((unit) => ({ ...unit, times: [unit.t0], observations }));
  const bound = bindValues({ model, panel: { ...panel, units }, settings }, given, (plan) =>
    compileParameters(plan, names),
  );
  return runSimulation(bound, given, { seed: settings.seed, replicates: 1 }, { threads: 1 });
}
