/** Each unit's observations, with whatever goes with them. */

import type { SeriesSet, UnitSeries } from "../views/series.ts";
import type { Layer, Plot } from "./description.ts";
import { fan, overTime, pair } from "./parts.ts";

/** More points than this run together into a thick line. */
export const MOST_DOTS = 70;

export interface Look {
  isLog?: boolean;
  /** The name of the covariate that the series carry. */
  covariate?: string;
  /** Draw one simulation in place of their median, which is smoother than any of them. */
  showsPath?: boolean;
}

export function seriesPlots({ column, calendar, series }: SeriesSet, look: Look = {}): Plot[] {
  return series.map((own) => {
    const { x, xs } = overTime(own.times, calendar);
    const isObserved = own.values.length > 0;
    const points = isObserved ? pair(xs, own.values) : [];
    const observed = { series: "Observed", tooltips: [column], color: "ink" as const, points };
    const isSparse = xs.length <= MOST_DOTS;
    const layers: Layer[] = [];
    const censored = new Set(own.censored);
    const { exact = [], ranged } = Object.groupBy(points, (_, n) =>
      censored.has(n) ? "ranged" : "exact",
    );
    if (isObserved && isSparse) {
      layers.push({ ...observed, points: exact, mark: "points", size: 1.75 });
    }
    if (ranged) {
      layers.push({
        series: "Known only as a range",
        mark: "cross",
        color: "covariate",
        points: ranged,
      });
    }
    if (isObserved && (!isSparse || !own.quantiles)) {
      layers.push({ ...observed, mark: "line", size: 1 });
    }
    layers.push(...simulated(xs, own, look));
    const right = own.covariate && look.covariate ? { label: look.covariate } : undefined;
    if (right) {
      layers.push({
        series: right.label,
        mark: "dashed",
        color: "covariate",
        size: 1.5,
        isRight: true,
        points: pair(xs, own.covariate ?? []),
      });
    }
    const gaps = points.filter(({ y }) => y === null);
    layers.push({ series: "Missing", mark: "rug", color: "missing", points: gaps });
    return {
      title: own.unit,
      description: `${column} in ${own.unit} over time${own.quantiles ? ", with simulations" : ""}`,
      x,
      y: { label: column, scale: look.isLog ? "symlog" : undefined },
      right,
      layers,
    };
  });
}

function simulated(xs: number[], { quantiles, path }: UnitSeries, { showsPath }: Look): Layer[] {
  if (!quantiles || !path) return [];
  const [median, ...bands] = fan(xs, quantiles);
  const middle = showsPath
    ? { series: "One simulation", points: pair(xs, path) }
    : { series: "Median simulation", tooltips: ["Median"] };
  return [{ ...median, ...middle }, ...bands];
}
