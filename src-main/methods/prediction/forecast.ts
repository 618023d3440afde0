/** The reports that will come, as fitted and under scenarios. `docs/forecasts.md` gives the reasons. */

import { sum } from "../../common/moments.ts";
import type { Problem } from "../../common/problem.ts";
import { type Execution, withinProgress } from "../../engine/execution.ts";
import type { Analysis, Scenario } from "../../input/analysis/analysis.ts";
import { own } from "../../input/analysis/draft-sources.ts";
import type { Unit } from "../../input/data/panel.ts";
import { failUndrawn } from "../simulation/shown.ts";
import { warnOfCovariates } from "./assumed.ts";
import { type Branch, branchesOf, departuresOf, withScenarios, withStart } from "./branches.ts";
import { type Belief, drawValues } from "./draws.ts";
import { extended, type Reporting, reportingOf } from "./future.ts";
import { countFiltered, type Grid, gridOf, type TotalPeriod } from "./grid.ts";
import { lookingBack, type Surprise, surprisesOf, warnOfMisses } from "./misses.ts";
import { type Departure, type Paths, projectorOf, type Sizes, warnOfImpossible } from "./paths.ts";
import { byPeriod, type Drawn, pastReports, type Report } from "./periods.ts";
import { type Forecasted, hasData, seriesOf } from "./series.ts";
import { addTo } from "./summary.ts";
import {
  type Course,
  type ForecastTables,
  joinTables,
  noTables,
  tally,
  type Wording,
} from "./tally.ts";
import { type Correlations, Joiner, measureCorrelations } from "./together.ts";
import { Total } from "./total.ts";

/** Of the work, for measuring how the units' errors go together. */
const MEASURING = 0.1;

export interface ForecastDesign extends Sizes {
  horizon: number;
  /** Present if the reports are to be added up by it. */
  totalsBy?: TotalPeriod;
  scenarios: Scenario[];
  /** By series. */
  thresholds: Record<string, number>;
}

export interface Forecast extends ForecastTables {
  /** The panel's last observation. */
  origin: number;
  /** For each scenario that begins in the past, the fewest different states that any unit's paths set out from. */
  distinct_states: Record<string, number>;
  /** Between the units' forecast errors. */
  correlations?: Correlations;
  problems: Problem[];
}

interface Planned {
  /** With its future. */
  unit: Unit;
  reporting: Reporting;
  filtered: number;
  departures: Departure[];
  /** For each of the forecast's branches. */
  places: [departure: number, branch: number][];
}

/** What is to be simulated. */
export function layOut(
  { model, panel }: Analysis,
  { scenarios, horizon, totalsBy }: Pick<ForecastDesign, "scenarios" | "horizon" | "totalsBy">,
): { grid: Grid; branches: Branch[]; units: Planned[] } {
  const usual = gridOf(panel);
  const grid = totalsBy ? gridOf(panel, totalsBy) : usual;
  const branches = branchesOf(scenarios, grid);
  const units = panel.units.map((given) => {
    const reporting = reportingOf(given, model, usual, panel.calendar);
    const begun = withStart(given, branches);
    const [unit, filtered] = [
      extended(begun, reporting, model, grid, horizon),
      countFiltered(begun),
    ];
    return {
      unit,
      reporting,
      filtered,
      ...departuresOf(unit, filtered, branches, scenarios, grid),
    };
  });
  return { grid, branches, units };
}

export async function forecast(
  given: Analysis,
  belief: Belief,
  design: ForecastDesign,
  probabilitiesOf: Wording["probabilitiesOf"],
  execution: Execution,
): Promise<Forecast> {
  const { scenarios, horizon, thresholds } = design;
  const { grid, branches, units } = layOut(given, design);
  const future = { ...given, panel: { ...given.panel, units: units.map(({ unit }) => unit) } };
  const { analysis, changes } = withScenarios(future, scenarios);
  const project = projectorOf(analysis, drawValues(given, belief, design.draws), design, changes);
  const all = seriesOf(analysis);
  if (all.length === 0) failUndrawn();
  const correlations = await measureCorrelations(
    given,
    belief,
    all,
    withinProgress(execution, 0, MEASURING),
  );
  const { interval } = gridOf(given.panel);
  const correlationAt = ({ name }: Forecasted, ahead: number): number => {
    const measured = own(correlations, name) ?? [0];
    const steps = Math.round((grid.timeAt(ahead) - grid.origin) / interval);
    return measured[Math.min(Math.max(steps, 1), measured.length) - 1];
  };
  const wording = { grid, probabilitiesOf, thresholds };
  const tables = units.map(noTables);
  const [totals, joiner] = [branches.map(() => all.map(() => new Total())), new Joiner()];
  const [impossible, distinct] = [new Map<string, number>(), new Map<string, number>()];
  const surprises: Surprise[][] = [];

  for (const [done, u] of largestFirst(given.panel.units).entries()) {
    const { unit, filtered, departures, places } = units[u];
    const checks = lookingBack(filtered);
    const [from, to] = [done, done + 1].map(
      (n) => MEASURING + ((1 - MEASURING) * n) / units.length,
    );
    const paths = await project(
      u,
      filtered,
      [...departures, ...checks],
      withinProgress(execution, from, to),
    );
    impossible.set(unit.name, paths.impossible);
    surprises[u] = surprisesOf(unit, all, paths, checks, departures.length);
    // By time of setting out, series and period. Paths that are compared keep one order, and hidden series follow the first.
    const orders = new Map<string, Uint32Array>();
    for (const [b, branch] of branches.entries()) {
      const [d] = places[b];
      if (branch.number > 0 && departures[d].isSmoothed) {
        distinct.set(
          branch.name,
          Math.min(distinct.get(branch.name) ?? Infinity, paths.distinct[d]),
        );
      }
      for (const [index, series] of all.entries()) {
        const { course, periods, first } = follow(units[u], b, series, paths, grid, horizon);
        tally(
          tables[u],
          { scenario: branch.name, unit: unit.name, name: series.name },
          series,
          course,
          branch.from,
          wording,
        );
        if (!series.addsOverUnits || units.length < 2 || !hasData(given.panel.units[u], series)) {
          continue;
        }
        const leader = series.isObserved ? series : all[0];
        totals[b][index].add(periods, first, (ahead) => {
          const [key, correlation] = [
            [branch.from, leader.name, ahead].join(),
            correlationAt(leader, ahead),
          ];
          const drawn =
            leader === series && correlation > 0 && !orders.has(key) && periods.get(ahead);
          if (drawn) orders.set(key, joiner.orderOf(drawn.values, correlation, key, u));
          return orders.get(key);
        });
      }
    }
  }
  const whole = noTables();
  for (const [b, { name: scenario, from }] of branches.entries()) {
    for (const [index, series] of all.entries()) {
      const course = totals[b][index].courseOn(grid, series.addsOverTime);
      tally(whole, { scenario, unit: null, name: series.name }, series, course, from, wording);
    }
  }
  return {
    ...joinTables([...tables, whole]),
    origin: grid.origin,
    distinct_states: Object.fromEntries(distinct),
    correlations,
    problems: [
      ...warnOfCovariates(future, scenarios),
      ...warnOfImpossible(impossible),
      ...warnOfMisses(surprises.flat(), given.model),
    ],
  };
}

/** The first unit's paths are the pattern for joining the others, and small counts would make a poor one. */
function largestFirst(units: Unit[]): number[] {
  const sizes = units.map(({ observations }) =>
    sum(observations[0].slice(-10).map((value) => Math.abs(value ?? 0))),
  );
  return [...units.keys()].sort((a, b) => sizes[b] - sizes[a]);
}

/** One series of one branch: as it is reported, and by period from the `first` that it has whole. */
function follow(
  { unit, reporting, filtered, departures, places }: Planned,
  b: number,
  series: Forecasted,
  paths: Paths,
  grid: Grid,
  horizon: number,
): { course: Course; periods: Map<number, Drawn | null>; first: number } {
  const [[d, branch], { interval }] = [places[b], reporting.rows];
  const { after, last } = departures[d];
  const horizonOf = (time: number): number => grid.horizonOf(time, interval);
  const opening = horizonOf(unit.times[after]);
  const first =
    after < last && horizonOf(unit.times[after + 1]) === opening ? opening : opening + 1;
  const isOpen = (time: number): boolean => horizonOf(time) >= first && time > unit.t0;
  const drawn: (Report & Drawn)[] = [];
  let since = pastReports(unit, reporting, series, after + 1, () => false).since;
  for (let n = after + 1; n <= last; n++) {
    const isDue = (place: number): boolean =>
      unit.observations[place][n] !== null || (n < filtered && !reporting.columns[place]);
    if (unit.times[n] === unit.times[n - 1] || (series.isObserved && !series.places.every(isDue))) {
      continue;
    }
    const [values, partner] = [branch, 0].map((which) => paths.at(d, which, n, series));
    if (!values || !partner) continue;
    const difference = branch > 0 ? addTo(values.slice(), partner, -1) : undefined;
    drawn.push({ since, time: unit.times[n], values, difference });
    since = unit.times[n];
  }
  const past = pastReports(unit, reporting, series, after + 1, isOpen, drawn.at(0)?.values.length);
  const periods = byPeriod([...past.reports, ...drawn], series, grid, interval);
  for (const ahead of periods.keys()) if (ahead > horizon || ahead < first) periods.delete(ahead);
  const course = grid.isAsked
    ? [...periods].flatMap(([ahead, one]) =>
        one ? { ...one, horizon: ahead, time: grid.timeAt(ahead) } : [],
      )
    : drawn.map((one) => ({ ...one, horizon: horizonOf(one.time) }));
  return { course, periods, first: unit.times[after] === unit.t0 ? -Infinity : first };
}
