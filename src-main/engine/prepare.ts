import { compile } from "./compile/compile.ts";
import { listProgram } from "./compile/listing.ts";
import { keptCovariates, planFor, type Use } from "./compile/plan-for.ts";
import { interpolate } from "../input/data/interpolate.ts";
import { type Panel, rangesIn, type Unit } from "../input/data/panel.ts";
import type { Problem } from "../common/problem.ts";
import type { Fault } from "./addon.ts";
import { explainFault } from "./faults.ts";

/** A model compiled against its panel. */
export interface Prepared {
  /** The program and the panel, as the engine takes them. */
  json: string;
  /** The same with other units, which have the panel's covariates. */
  jsonOf: (units: Unit[]) => string;
  explain: (fault: Fault) => Problem;
  /** The program, for a person to read. */
  list: () => string;
}

export function prepare(use: Use, panel: Panel, compiler = compile): Prepared {
  const plan = planFor(use, panel);
  const { program, sites } = compiler(plan);
  const kept = keptCovariates(plan, panel);
  const forEngine = (unit: Unit): object => ({
    ...unit,
    censored: undefined,
    ranges: unit.observations
      .flatMap((_, column) =>
        [...rangesIn(unit, column)].map(([observation, bounds]) => ({ ...bounds, observation })),
      )
      .sort((a, b) => a.observation - b.observation),
    covariates: kept.map((index) =>
      interpolate(unit.covariates[index], panel.covariates[index].interpolate),
    ),
  });
  const jsonOf = (units: Unit[]): string =>
    JSON.stringify({ program, units: units.map(forEngine) });
  return {
    json: jsonOf(panel.units),
    jsonOf,
    explain: (fault) => explainFault(fault, plan.model, panel, sites),
    list: () => listProgram(plan, { program, sites }),
  };
}
