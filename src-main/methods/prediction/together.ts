/**
 * Units are simulated apart, but their forecasts err together, as when a holiday comes or a wave turns. So their
 * recent errors are measured, and their paths are joined to match. `docs/methods.md` has the equations.
 */

import jStat from "jstat";
import { sum, variance } from "../../common/moments.ts";
import { type Execution, withinProgress } from "../../engine/execution.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { usualInterval } from "../../input/data/panel.ts";
import type { Shown } from "../simulation/shown.ts";
import type { Belief } from "./draws.ts";
import { gridOf } from "./grid.ts";
import { normalScore } from "./misses.ts";
import { departureAt, projectorOf } from "./paths.ts";

const LOOKING_BACK = { origins: { fewest: 6, most: 52 }, horizons: 4, paths: 256, particles: 1024 };

/** A correlation counts by how far it exceeds this many of its standard errors. */
const CLEAR = 2;

/** By observed series, at each horizon from 1. The last serves those after it. */
export type Correlations = Record<string, number[]>;

/** Over the units at one origin, with w the spread of a forecast and z its error as a normal score. */
class Errors {
  w = 0;
  ww = 0;
  wz = 0;
  wwzz = 0;

  add(w: number, z: number): void {
    this.w += w;
    this.ww += w * w;
    this.wz += w * z;
    this.wwzz += (w * z) ** 2;
  }
}

export async function measureCorrelations(
  analysis: Analysis,
  { values }: Belief,
  all: Shown[],
  execution: Execution,
): Promise<Correlations> {
  const { units } = analysis.panel;
  const grid = gridOf(analysis.panel);
  const periods = -grid.horizonOf(units.reduce((t, { times }) => Math.min(t, times[0]), Infinity));
  const { origins: counts, paths, particles } = LOOKING_BACK;
  if (units.length < 2 || periods < counts.fewest) return {};
  const horizons = Math.min(LOOKING_BACK.horizons, Math.floor(periods / counts.fewest));
  const origins = Array.from(
    { length: Math.min(periods, counts.most) },
    (_, n) => -1 - n,
  ).reverse();
  const series = all.filter(({ isObserved }) => isObserved);
  const errors = series.map(() =>
    Array.from({ length: horizons }, () => origins.map(() => new Errors())),
  );
  const project = projectorOf(analysis, [new Map(values)], { paths, particles, draws: 1 });
  for (const [u, unit] of units.entries()) {
    const interval = usualInterval([unit]);
    const leaving = origins.flatMap((origin, o) => {
      const departure = departureAt(unit, origin, grid, horizons);
      return departure ? [{ ...departure, o }] : [];
    });
    if (leaving.length === 0) continue;
    const part = withinProgress(execution, u / units.length, (u + 1) / units.length);
    const found = await project(u, leaving[leaving.length - 1].after + 1, leaving, part);
    for (const [d, { after, last, o }] of leaving.entries()) {
      const ahead = (n: number): number => grid.horizonOf(unit.times[n], interval) - origins[o];
      for (let n = after + 1; n <= last; n++) {
        // A period's last report stands for it.
        if (ahead(n) < 1 || (n < last && ahead(n + 1) === ahead(n))) continue;
        for (const [index, one] of series.entries()) {
          const observed = sum(one.places.map((place) => unit.observations[place][n] ?? NaN));
          const foreseen = Number.isNaN(observed) ? undefined : found.at(d, 0, n, one);
          const spread = foreseen ? Math.sqrt(variance([...foreseen])) : NaN;
          if (!foreseen || !Number.isFinite(spread)) continue;
          errors[index][ahead(n) - 1][o].add(spread, normalScore(observed, foreseen));
        }
      }
    }
  }
  return Object.fromEntries(
    series.map(({ name }, index) => [
      name,
      errors[index].map((own, h) => correlationOf(own, h + 1)),
    ]),
  );
}

/** The one correlation between all pairs that gives their total the error that it had. */
function correlationOf(byOrigin: Errors[], horizon: number): number {
  const used = byOrigin.filter(({ w, ww }) => w * w > ww);
  const over = (part: (one: Errors) => number): number =>
    sum(used.map((one) => part(one) / one.w ** 2));
  const [joint, apart, own] = [
    over(({ wz, wwzz }) => wz * wz - wwzz),
    over(({ wwzz }) => wwzz),
    over(({ ww }) => ww),
  ];
  // The errors of origins that are less than a horizon apart overlap.
  const noise = Math.sqrt((2 * horizon * (1 - own / used.length)) / used.length);
  const excess = joint / apart;
  if (!(excess > CLEAR * noise)) return 0;
  const correlation = (excess * own) / (used.length - own);
  return Math.min(correlation * (1 - ((CLEAR * noise) / excess) ** 2), 1);
}

/** Puts each unit's paths in an order in which they have a correlation with the other units'. */
export class Joiner {
  /** What all units follow. It is the first unit's own scores, so that it lasts over time as a path does. */
  private readonly common = new Map<string, Float64Array>();
  private scores = new Float64Array();

  /** For each path of the total, which of the unit's it takes. `key` names the series and the period. */
  orderOf(values: Float64Array, correlation: number, key: string, unit: number): Uint32Array {
    const { length } = values;
    if (this.scores.length !== length) {
      this.scores = values.map((_, rank) => jStat.normal.inv((rank + 0.5) / length, 0, 1));
    }
    // Equal counts must not come in the same order in every unit.
    const lot = (path: number): number =>
      Math.imul(Math.imul(path + 1, 0x9e3779b1) ^ Math.imul(unit + 1, 0x85ebca6b), 0xc2b2ae35);
    const ranked = pathsBy(length, (a, b) => values[a] - values[b] || lot(a) - lot(b));
    const own = new Float64Array(length);
    ranked.forEach((path, rank) => (own[path] = this.scores[rank]));
    // Moved along by half, they are independent of that unit's own paths.
    const common =
      this.common.get(key) ?? own.map((_, path) => own[(path + (length >> 1)) % length]);
    this.common.set(key, common);
    const [together, apart] = [correlation, 1 - correlation].map(Math.sqrt);
    const mixed = own.map((score, path) => together * common[path] + apart * score);
    const order = new Uint32Array(length);
    pathsBy(length, (a, b) => mixed[a] - mixed[b]).forEach(
      (path, rank) => (order[path] = ranked[rank]),
    );
    return order;
  }
}

function pathsBy(length: number, compare: (a: number, b: number) => number): Uint32Array {
  return new Uint32Array(length).map((_, path) => path).sort(compare);
}
