/** A profile's or a slice's points so far, with the curves and interval that they give. */

import type { ProfileReport, SearchPoint } from "../kinds/profile/report.ts";
import { formatPercent } from "../problems/wording.ts";
import type { Curves } from "../statistics/mcap.ts";
import type { Layer, Plot } from "./description.ts";
import { pair } from "./parts.ts";

export function profilePlot({ report, curves }: { report: ProfileReport; curves?: Curves }): Plot {
  const { points, searches, scouts: pilots, lower, upper, level, target } = report;
  const dots = (series: string, own: SearchPoint[], color: Layer["color"]): Layer => ({
    series,
    mark: "points",
    color,
    points: own.map(({ value, loglik }) => ({ x: value, y: loglik })),
  });
  const lesser = searches.filter(({ start }) => points.every((point) => point.start !== start));
  const layers =
    points.length > 0
      ? [dots("Best at each value", points, "ink"), dots("Other searches", lesser, "faint")]
      : [dots("Finding the range", pilots, "faint")];
  const logliks = (points.length > 0 ? points : pilots).map(({ loglik }) => loglik);
  const lowest = Math.min(...logliks, curves?.cutoff ?? Infinity);
  const floor = lowest - (Math.max(...logliks) - lowest) / 10;
  if (curves) {
    const { values, smooth } = curves;
    layers.push({ series: "Smooth", mark: "line", size: 2, points: pair(values, smooth) });
  }
  if (curves?.quadratic && curves.cutoff !== undefined) {
    const { values, quadratic, cutoff } = curves;
    layers.push(
      { series: "Quadratic", mark: "dashed", color: "covariate", points: pair(values, quadratic) },
      {
        series: `${formatPercent(level)} cut-off`,
        mark: "dashed",
        color: "missing",
        points: pair([values[0], values[values.length - 1]], [cutoff, cutoff]),
      },
    );
    for (const end of [lower, upper].filter((value) => value !== null)) {
      layers.push({ mark: "line", color: "missing", points: pair([end, end], [floor, cutoff]) });
    }
  }
  return {
    title: target,
    description: `Log-likelihood with ${target} held`,
    x: { label: target },
    y: { label: "Log-likelihood", min: floor < lowest ? floor : undefined },
    layers,
  };
}
