/** Where each scenario's paths set out, and which paths as fitted they are compared with. */

import type { Plan } from "../../engine/compile/plan.ts";
import type { Analysis, Scenario } from "../../input/analysis/analysis.ts";
import { own } from "../../input/analysis/draft-sources.ts";
import { AS_FITTED, changesOf, partnerOf } from "../../input/analysis/scenarios.ts";
import type { Unit } from "../../input/data/panel.ts";
import { nameOnly } from "../../input/language/syntax.ts";
import type { Grid } from "./grid.ts";
import type { Departure } from "./paths.ts";

/** One set of paths that a forecast reports. */
export interface Branch {
  name: string;
  /** The scenario's number, or 0 for paths as fitted. */
  number: number;
  /** The time that it sets out from. Only one that is past has any. */
  from?: number;
}

/** A scenario that begins in the past has a partner of its own. */
export function branchesOf(scenarios: Scenario[], { origin, isAtMost }: Grid): Branch[] {
  const others = scenarios.flatMap(({ name, from = origin }, index): Branch[] =>
    isAtMost(origin, from)
      ? [{ name, number: index + 1 }]
      : [
          { name: partnerOf(name), number: 0, from },
          { name, number: index + 1, from },
        ],
  );
  return [{ name: AS_FITTED, number: 0 }, ...others];
}

/** A scenario that begins before the first observation sets out from the states at t0. */
export function withStart(unit: Unit, branches: Branch[]): Unit {
  const { t0, times, observations } = unit;
  if (t0 === times[0] || branches.every(({ from = Infinity }) => from >= times[0])) return unit;
  return {
    ...unit,
    times: [t0, ...times],
    observations: observations.map((column) => [null, ...column]),
  };
}

/** Those that set out at one time go together, after the paths as fitted. `places` says where each branch is. */
export function departuresOf(
  { name, times }: Unit,
  filtered: number,
  branches: Branch[],
  scenarios: Scenario[],
  { origin, isAtMost }: Grid,
): { departures: Departure[]; places: [departure: number, branch: number][] } {
  const departures: Departure[] = [];
  const places = branches.map(({ number, from: past = Infinity }): [number, number] => {
    const after = Math.max(
      times.slice(0, filtered).findLastIndex((time) => isAtMost(time, past)),
      0,
    );
    if (!departures.some((one) => one.after === after)) {
      const isSmoothed = after < filtered - 1;
      departures.push({ after, last: times.length - 1, isSmoothed, branches: [[0, 0]] });
    }
    const place = departures.findIndex((one) => one.after === after);
    if (number === 0) return [place, 0];
    const { from = origin, units } = scenarios[number - 1];
    const start = units?.includes(name) === false ? Number.MAX_VALUE : from;
    return [place, departures[place].branches.push([number, start]) - 1];
  });
  return { departures, places };
}

/** A scenario's own table of a covariate becomes one more covariate, which it reads in the other's place. */
export function withScenarios(
  analysis: Analysis,
  scenarios: Scenario[],
): { analysis: Analysis; changes: Plan["changes"] } {
  const { panel } = analysis;
  const covariates = [...panel.covariates];
  const units = panel.units.map((unit) => ({ ...unit, covariates: [...unit.covariates] }));
  const changes: Plan["changes"] = new Map();
  for (const [index, scenario] of scenarios.entries()) {
    const tabled = Object.entries(scenario.covariates).map(([name, byUnit]) => {
      const place = panel.covariates.findIndex((other) => other.name === name);
      covariates.push({ ...panel.covariates[place], name: `${name}@${index}` });
      for (const unit of units) {
        unit.covariates.push(own(byUnit, unit.name) ?? unit.covariates[place]);
      }
      return [name, nameOnly(`${name}@${index}`)] as const;
    });
    for (const [name, value] of new Map([...tabled, ...changesOf(analysis, scenario)])) {
      const { domain } = analysis.settings.parameters.find((one) => one.name === name) ?? {};
      const change = { scenario: index + 1, title: scenario.name, value, domain };
      changes.set(name, [...(changes.get(name) ?? []), change]);
    }
  }
  return { analysis: { ...analysis, panel: { ...panel, covariates, units } }, changes };
}
