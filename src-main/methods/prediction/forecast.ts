/** What comes after the last observation, as fitted and under scenarios. `docs/forecasts.md` gives the reasons. */

import type { Analysis, Scenario } from "../../input/analysis/analysis.ts";
import { own } from "../../input/analysis/draft-sources.ts";
import { AS_FITTED, changesOf } from "../../input/analysis/scenarios.ts";
import type { Plan } from "../../engine/compile/plan.ts";
import type { Unit } from "../../input/data/panel.ts";
import { type Execution, withinProgress } from "../../engine/execution.ts";
import { nameOnly } from "../../input/language/syntax.ts";
import type { Problem } from "../../common/problem.ts";
import { failUndrawn } from "../simulation/shown.ts";
import { warnOfCovariates } from "./assumed.ts";
import { type Belief, drawValues } from "./draws.ts";
import { countFiltered, extended, type Grid, gridOf } from "./grid.ts";
import { lookingBack, type Surprise, surprisesOf, warnOfMisses } from "./misses.ts";
import { type Departure, projectorOf, type Sizes, warnOfImpossible } from "./paths.ts";
import { seriesOf } from "./series.ts";
import { addTo, spreadOf } from "./summary.ts";
import { avertedOn, type Course, type ForecastTables, isScenario, tally } from "./tally.ts";

export interface ForecastDesign extends Sizes {
  horizon: number;
  scenarios: Scenario[];
  /** By series. */
  thresholds: Record<string, number>;
}

export interface Forecast extends ForecastTables {
  /** The panel's last observation. */
  origin: number;
  /** For each scenario that begins in the past, the fewest different states that any unit's paths set out from. */
  distinct_states: Record<string, number>;
  problems: Problem[];
}

export async function forecast(
  given: Analysis,
  belief: Belief,
  design: ForecastDesign,
  probabilities: number[],
  execution: Execution,
): Promise<Forecast> {
  const { scenarios, horizon, thresholds } = design;
  const grid = gridOf(given.panel);
  const origin = grid.timeAt(0);
  const starts = scenarios.map(({ from = origin }) => from);
  const units = given.panel.units.map((unit) => extended(withStart(unit, starts), grid, horizon));
  const { analysis, changes } = withScenarios(
    { ...given, panel: { ...given.panel, units } },
    scenarios,
  );
  const project = projectorOf(analysis, drawValues(given, belief, design.draws), design, changes);
  const [all, names] = [seriesOf(analysis), [AS_FITTED, ...scenarios.map(({ name }) => name)]];
  if (all.length === 0) failUndrawn();
  const wording = { grid, calendar: given.panel.calendar, probabilities, thresholds };
  const tables: ForecastTables = { forecast: [], summaries: [], differences: [], averted: [] };
  const totals = names.map(() => all.map(() => new Total()));
  const [impossible, distinct] = [new Map<string, number>(), new Map<string, number>()];
  const surprises: Surprise[] = [];

  for (const [u, unit] of analysis.panel.units.entries()) {
    const filtered = countFiltered(withStart(given.panel.units[u], starts));
    const departures = departuresOf(unit, filtered, scenarios, grid);
    const checks = lookingBack(filtered);
    const paths = await project(
      u,
      filtered,
      [...departures, ...checks],
      withinProgress(execution, u / units.length, (u + 1) / units.length),
    );
    impossible.set(unit.name, paths.impossible);
    surprises.push(...surprisesOf(unit, all, paths, checks, departures.length));
    for (const [d, { after, last, branches, isSmoothed }] of departures.entries()) {
      for (const [branch, [number]] of branches.entries()) {
        const scenario = names[number];
        if (number === 0 && isSmoothed) continue;
        if (isSmoothed) {
          distinct.set(scenario, Math.min(distinct.get(scenario) ?? Infinity, paths.distinct[d]));
        }
        for (const [index, series] of all.entries()) {
          const course: Course = [];
          for (let n = after + 1; n <= last; n++) {
            const [values, partner] = [branch, 0].map((which) => paths.at(d, which, n, series));
            if (!values || !partner) continue;
            course.push({
              time: unit.times[n],
              values,
              difference: number > 0 ? addTo(values.slice(), partner, -1) : undefined,
            });
          }
          const of = { scenario, unit: unit.name, name: series.name };
          // The first period of a unit that reports on other days is only a part of one.
          const whole = course.filter(
            ({ time }) => time !== unit.times[filtered] || isWholePeriod(unit, filtered, grid),
          );
          tally(tables, of, series, whole, wording);
          const averted =
            isScenario(of) && series.addsOverTime && course.length > 0
              ? avertedOn(course, course[0].values.length)
              : undefined;
          if (averted) tables.averted.push({ ...of, ...spreadOf(averted, probabilities) });
          if (series.addsOverUnits && units.length > 1) {
            totals[number][index].add(whole, averted, grid);
          }
        }
      }
    }
  }
  for (const [number, scenario] of units.length > 1 ? names.entries() : []) {
    for (const [index, series] of all.entries()) {
      const [of, total] = [{ scenario, unit: null, name: series.name }, totals[number][index]];
      tally(tables, of, series, total.ofAll(units.length), wording);
      if (total.averted) tables.averted.push({ ...of, ...spreadOf(total.averted, probabilities) });
    }
  }
  const problems = [
    ...warnOfCovariates({ ...given, panel: { ...given.panel, units } }, scenarios),
    ...warnOfImpossible(impossible),
    ...warnOfMisses(surprises, given.model),
  ];
  return { ...tables, origin, distinct_states: Object.fromEntries(distinct), problems };
}

/** The units' paths of one series, added up as they come. */
class Total {
  averted?: Float64Array;
  private readonly byHorizon = new Map<number, Course[number] & { units: number }>();

  add(course: Course, averted: Float64Array | undefined, { horizonOf }: Grid): void {
    for (const { time, values, difference } of course) {
      const known = this.byHorizon.get(horizonOf(time));
      if (!known) this.byHorizon.set(horizonOf(time), { time, values, difference, units: 1 });
      else {
        known.units += 1;
        addTo(known.values, values);
        if (known.difference && difference) addTo(known.difference, difference);
      }
    }
    if (averted) this.averted = this.averted ? addTo(this.averted, averted) : averted;
  }

  ofAll(units: number): Course {
    return [...this.byHorizon.values()]
      .filter((one) => one.units === units)
      .sort((a, b) => a.time - b.time);
  }
}

function isWholePeriod({ times }: Unit, n: number, { timeAt, horizonOf, isAtMost }: Grid): boolean {
  return isAtMost(times[n - 1], timeAt(horizonOf(times[n]) - 1));
}

/** A scenario that begins before the first observation sets out from the states at t0. */
function withStart(unit: Unit, starts: number[]): Unit {
  const { t0, times, observations } = unit;
  if (t0 === times[0] || starts.every((start) => start >= times[0])) return unit;
  return {
    ...unit,
    times: [t0, ...times],
    observations: observations.map((column) => [null, ...column]),
  };
}

/** The scenarios that set out at one time go together, after the paths as fitted that they are paired with. */
function departuresOf(
  unit: Unit,
  filtered: number,
  scenarios: Scenario[],
  { timeAt, isAtMost }: Grid,
): Departure[] {
  const departures = new Map<number, Departure>();
  const leaving = (after: number): Departure => {
    const departure = departures.get(after) ?? {
      after,
      last: unit.times.length - 1,
      isSmoothed: after < filtered - 1,
      branches: [[0, 0]],
    };
    departures.set(after, departure);
    return departure;
  };
  leaving(filtered - 1);
  for (const [index, { from = timeAt(0), units }] of scenarios.entries()) {
    const after = Math.max(
      unit.times.slice(0, filtered).findLastIndex((time) => isAtMost(time, from)),
      0,
    );
    leaving(after).branches.push([
      index + 1,
      units?.includes(unit.name) === false ? Number.MAX_VALUE : from,
    ]);
  }
  return [...departures.values()];
}

/** A scenario's own table of a covariate becomes one more covariate, which it reads in the other's place. */
function withScenarios(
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
      changes.set(name, [...(changes.get(name) ?? []), { scenario: index + 1, value }]);
    }
  }
  return { analysis: { ...analysis, panel: { ...panel, covariates, units } }, changes };
}
