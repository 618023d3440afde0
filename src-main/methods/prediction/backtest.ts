/** Forecasts from earlier times, scored against what came, beside a forecast of no change. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { type Panel, rangesIn, type Unit, usualInterval } from "../../input/data/panel.ts";
import { dateOf } from "../../input/data/time.ts";
import { type Execution, withinProgress } from "../../engine/execution.ts";
import { failUndrawn, shownOf } from "../simulation/shown.ts";
import { fail, type Problem } from "../../common/problem.ts";
import { countOf } from "../../common/wording.ts";
import { within } from "../../common/moments.ts";
import { type Belief, drawValues } from "./draws.ts";
import { type Grid, gridOf } from "./grid.ts";
import { departureAt, projectorOf, type Sizes, warnOfImpossible } from "./paths.ts";
import { averaged, type Marks, type Score, score } from "./scores.ts";
import { HUB_QUANTILES, spreadOf } from "./summary.ts";

export interface Sweep {
  origins: number;
  horizon: number;
}

export type BacktestDesign = Sizes & Sweep;

/** One forecast of one observation. */
export interface Trial extends Marks {
  model: "model" | "baseline";
  unit: string;
  name: string;
  origin: number;
  horizon: number;
  time: number;
  date: string | null;
  observed: number;
  median: number;
  lower_95: number;
  upper_95: number;
}

/** Every field is public. */
export interface Backtest {
  scores: (Score & { name?: string; horizon: number })[];
  unit_scores: (Score & { unit: string; name: string })[];
  trials: Trial[];
  problems: Problem[];
}

/** Gives what is known of the parameters from some earlier data, if they are fitted again at each origin. */
export type Refit = (earlier: Panel, origin: number, execution: Execution) => Promise<Belief>;

const USUAL = { origins: 8, horizon: 4 };

/** What is not given is as usual, or less where the first origin would have under half of the data before it. */
export function sizeBacktest(panel: Panel, given: Partial<Sweep>): Sweep {
  const first = panel.units.reduce((least, { times }) => Math.min(least, times[0]), Infinity);
  const periods = 1 - gridOf(panel).horizonOf(first);
  const { horizon = within(Math.floor(periods / 4), 1, USUAL.horizon) } = given;
  const { origins = within(Math.floor(periods / 2) - horizon + 1, 1, USUAL.origins) } = given;
  // The baseline needs a past difference at the longest horizon.
  if (origins + 2 * horizon > periods) {
    const message = `${countOf(origins, "origin")} with a horizon of ${horizon} need ${origins + 2 * horizon} periods of data, and there are ${periods}.`;
    fail("bad-setting", message, {}, "Use fewer origins, or a shorter horizon.");
  }
  return { origins, horizon };
}

/** As horizons, one apart, and so early that the last has every horizon to be scored at. */
export function originsOf({ origins, horizon }: Sweep): number[] {
  return Array.from({ length: origins }, (_, index) => index + 1 - origins - horizon);
}

export async function backtest(
  analysis: Analysis,
  belief: Belief,
  design: BacktestDesign,
  execution: Execution,
  refit?: Refit,
): Promise<Backtest> {
  const { model, panel } = analysis;
  const [grid, origins] = [gridOf(panel), originsOf(design)];
  const columns = shownOf(analysis).filter(
    ({ isObserved, name }) => isObserved && panel.columns.includes(name),
  );
  if (columns.length === 0) failUndrawn();
  const rounds = refit ? origins.map((origin) => [origin]) : [origins];
  const trials: Trial[] = [];
  const impossible = new Map<string, number>();
  for (const [round, own] of rounds.entries()) {
    const part = withinProgress(execution, round / rounds.length, (round + 1) / rounds.length);
    const known = refit
      ? await refit(upTo(panel, own[0], grid), round, withinProgress(part, 0, 0.5))
      : belief;
    const project = projectorOf(analysis, drawValues(analysis, known, design.draws), design);
    for (const [u, unit] of panel.units.entries()) {
      const leaving = own.flatMap((origin) => {
        const departure = departureAt(unit, origin, grid, design.horizon);
        return departure ? [{ ...departure, origin }] : [];
      });
      if (leaving.length === 0) continue;
      const ownGrid = gridOf({ ...panel, units: [unit] });
      const done = (units: number): number =>
        refit ? 0.5 + units / panel.units.length / 2 : units / panel.units.length;
      const paths = await project(
        u,
        leaving[leaving.length - 1].after + 1,
        leaving,
        withinProgress(part, done(u), done(u + 1)),
      );
      impossible.set(unit.name, Math.max(impossible.get(unit.name) ?? 0, paths.impossible));
      for (const [d, { origin, after, last }] of leaving.entries()) {
        for (const series of columns) {
          const [column] = series.places;
          const ranges = rangesIn(unit, column);
          for (let n = after + 1; n <= last; n++) {
            // A score needs the value itself.
            const [time, observed] = [
              unit.times[n],
              ranges.has(n) ? null : unit.observations[column][n],
            ];
            const horizon = grid.horizonOf(time, ownGrid.interval) - origin;
            const values = observed === null || horizon < 1 ? undefined : paths.at(d, 0, n, series);
            const plain =
              values && unchanged(unit, column, after, n, ownGrid, model.observed[column].isCount);
            // Both are scored on the same observations.
            if (observed === null || !values || !plain) continue;
            const keys = {
              unit: unit.name,
              name: series.name,
              origin: grid.timeAt(origin),
              horizon,
              time,
              date: dateOf(time, panel.calendar),
              observed,
            };
            trials.push({
              model: "model",
              ...keys,
              ...score(spreadOf(values, HUB_QUANTILES), observed),
            });
            trials.push({
              model: "baseline",
              ...keys,
              ...score(spreadOf(plain, HUB_QUANTILES), observed),
            });
          }
        }
      }
    }
  }
  if (trials.length === 0) {
    fail("no-observations", "No observation follows these origins.", {}, "Use more origins.");
  }
  return {
    scores: averaged(trials, ({ name, horizon }) => ({ name, horizon })).sort(
      (a, b) =>
        panel.columns.indexOf(a.name) - panel.columns.indexOf(b.name) || a.horizon - b.horizon,
    ),
    unit_scores: averaged(trials, ({ unit, name }) => ({ unit, name })),
    trials,
    problems: warnOfImpossible(impossible),
  };
}

/** What comes later is missing, so that each unit keeps its place. */
function upTo(panel: Panel, origin: number, { horizonOf }: Grid): Panel {
  const units = panel.units.map((unit): Unit => {
    const interval = usualInterval([unit]);
    const isKnown = (time: number): boolean => horizonOf(time, interval) <= origin;
    const times = unit.times.filter((time, n) => n === 0 || isKnown(time));
    return {
      ...unit,
      times,
      observations: unit.observations.map((column) =>
        times.map((time, n) => (isKnown(time) ? column[n] : null)),
      ),
    };
  });
  return { ...panel, units };
}

/** The last value up to the origin, plus and minus each past difference over as many periods. */
export function unchanged(
  { times, observations }: Unit,
  column: number,
  after: number,
  n: number,
  { horizonOf }: Grid,
  isCount: boolean,
): Float64Array | undefined {
  const past = new Map(
    observations[column]
      .slice(0, after + 1)
      .flatMap((value, k) => (value === null ? [] : [[horizonOf(times[k]), value] as const])),
  );
  const [latest, level] = [...past].at(-1) ?? [];
  if (latest === undefined || level === undefined) return undefined;
  const span = horizonOf(times[n]) - latest;
  const values = [...past].flatMap(([period, value]) => {
    const earlier = past.get(period - span);
    return earlier === undefined ? [] : [level + value - earlier, level - value + earlier];
  });
  return values.length > 0
    ? Float64Array.from(values, (value) => (isCount ? Math.max(value, 0) : value))
    : undefined;
}
