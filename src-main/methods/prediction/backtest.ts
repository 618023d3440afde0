/** Forecasts from earlier times, scored against what came, beside a forecast of no change. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { type Panel, rangesIn, type Unit } from "../../input/data/panel.ts";
import { dateOf } from "../../input/data/time.ts";
import { type Execution, withinProgress } from "../../engine/execution.ts";
import { failUndrawn, shownOf } from "../simulation/shown.ts";
import { fail, type Problem } from "../../common/problem.ts";
import { countOf } from "../../common/wording.ts";
import { mean } from "../../common/moments.ts";
import { type Belief, drawValues } from "./draws.ts";
import { type Grid, gridOf } from "./grid.ts";
import { type Departure, projectorOf, type Sizes, warnOfImpossible } from "./paths.ts";
import { HUB_QUANTILES, type Spread, spreadOf } from "./summary.ts";

export interface BacktestDesign extends Sizes {
  origins: number;
  horizon: number;
}

/** One forecast of one observation. */
export interface Trial {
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
  wis: number;
  coverage_50: number;
  coverage_95: number;
}

export type Score = Pick<Trial, "model" | "wis" | "coverage_50" | "coverage_95"> & {
  forecasts: number;
};

/** Every field is public. */
export interface Backtest {
  scores: (Score & { horizon: number })[];
  unit_scores: (Score & { unit: string; name: string })[];
  trials: Trial[];
  problems: Problem[];
}

/** Gives what is known of the parameters from some earlier data, if they are fitted again at each origin. */
export type Refit = (earlier: Panel, origin: number, execution: Execution) => Promise<Belief>;

/** One period apart, and so early that the last has every horizon to be scored at. */
export function originsOf(
  panel: Panel,
  { origins, horizon }: Pick<BacktestDesign, "origins" | "horizon">,
): number[] {
  const { timeAt, horizonOf, isAtMost } = gridOf(panel);
  const first = panel.units.reduce((least, { times }) => Math.min(least, times[0]), Infinity);
  // The baseline needs a past difference at the longest horizon.
  if (!isAtMost(first, timeAt(1 - origins - 2 * horizon))) {
    const message = `${countOf(origins, "origin")} with a horizon of ${horizon} need ${origins + 2 * horizon} periods of data, and there are ${1 - horizonOf(first)}.`;
    fail("bad-setting", message, {}, "Use fewer origins, or a shorter horizon.");
  }
  return Array.from({ length: origins }, (_, index) => timeAt(index + 1 - origins - horizon));
}

export async function backtest(
  analysis: Analysis,
  belief: Belief,
  design: BacktestDesign,
  execution: Execution,
  refit?: Refit,
): Promise<Backtest> {
  const { model, panel } = analysis;
  const [grid, origins] = [gridOf(panel), originsOf(panel, design)];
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
      const leaving = own.flatMap(
        (origin) => departureAt(unit, origin, grid, design.horizon) ?? [],
      );
      if (leaving.length === 0) continue;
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
            const horizon = grid.horizonOf(time) - grid.horizonOf(origin);
            const values = observed === null || horizon < 1 ? undefined : paths.at(d, 0, n, series);
            const plain =
              values && unchanged(unit, column, after, n, grid, model.observed[column].isCount);
            // Both are scored on the same observations.
            if (observed === null || !values || !plain) continue;
            const keys = {
              unit: unit.name,
              name: series.name,
              origin,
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
    scores: averaged(trials, ({ horizon }) => ({ horizon })).sort((a, b) => a.horizon - b.horizon),
    unit_scores: averaged(trials, ({ unit, name }) => ({ unit, name })),
    trials,
    problems: warnOfImpossible(impossible),
  };
}

/** What comes later is missing, so that each unit keeps its place. */
function upTo(panel: Panel, origin: number, { isAtMost }: Grid): Panel {
  const units = panel.units.map((unit): Unit => {
    const times = unit.times.filter((time, n) => n === 0 || isAtMost(time, origin));
    return {
      ...unit,
      times,
      observations: unit.observations.map((column) =>
        times.map((time, n) => (isAtMost(time, origin) ? column[n] : null)),
      ),
    };
  });
  return { ...panel, units };
}

function departureAt(
  { times }: Unit,
  origin: number,
  { timeAt, horizonOf, isAtMost }: Grid,
  horizon: number,
): (Departure & { origin: number }) | undefined {
  const [after, last] = [origin, timeAt(horizonOf(origin) + horizon)].map((limit) =>
    times.findLastIndex((time) => isAtMost(time, limit)),
  );
  return after >= 0 && last > after
    ? { origin, after, last, isSmoothed: false, branches: [[0, 0]] }
    : undefined;
}

/** The last value up to the origin, plus and minus each past difference over as many periods. */
function unchanged(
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

/** The weighted interval score of Bracher, Ray, Gneiting and Reich (2021) is twice the mean pinball loss. */
export function score(
  { quantiles }: Spread,
  observed: number,
): Pick<Trial, "median" | "lower_95" | "upper_95" | "wis" | "coverage_50" | "coverage_95"> {
  const at = (p: number): number =>
    quantiles[p] ??
    fail(
      "bad-value",
      "A forecast is infinite, and cannot be scored.",
      {},
      "Look for growth without limit.",
    );
  const holds = (low: number, high: number): number =>
    Number(at(low) <= observed && observed <= at(high));
  return {
    median: at(0.5),
    lower_95: at(0.025),
    upper_95: at(0.975),
    wis: 2 * mean(HUB_QUANTILES.map((p) => (Number(observed <= at(p)) - p) * (at(p) - observed))),
    coverage_50: holds(0.25, 0.75),
    coverage_95: holds(0.025, 0.975),
  };
}

function averaged<Keys extends object>(
  trials: Trial[],
  keysOf: (trial: Trial) => Keys,
): (Score & Keys)[] {
  return Array.from(
    Map.groupBy(trials, (trial) => JSON.stringify([trial.model, keysOf(trial)])).values(),
    (own) => ({
      model: own[0].model,
      ...keysOf(own[0]),
      wis: mean(own.map(({ wis }) => wis)),
      coverage_50: mean(own.map((trial) => trial.coverage_50)),
      coverage_95: mean(own.map((trial) => trial.coverage_95)),
      forecasts: own.length,
    }),
  );
}
