/** A profile's or a slice's points so far, with the curves and interval that they give. */

import { formatPercent } from "../../common/wording.ts";
import { penalized } from "../../methods/likelihood/replicates.ts";
import type { Curves } from "../../methods/profile/mcap.ts";
import type { ProfileReport } from "../../runs/profile/report.ts";
import type { SearchPoint } from "../../runs/profile/settings.ts";
import type { Layer, Plot } from "./description.ts";
import { pair } from "./parts.ts";

export function profilePlot({ report, curves }: { report: ProfileReport; curves?: Curves }): Plot {
  const { points, searches, scouts: pilots, smoothed, low, level, target } = report;
  const { lower, upper } = report.uncorrected ?? report;
  const dots = (series: string, own: SearchPoint[], color: Layer["color"]): Layer => ({
    series,
    mark: "points",
    color,
    points: own.map(penalized).map(({ value, loglik }) => ({ x: value, y: loglik })),
  });
  const isAmong = (own: SearchPoint[], { start, loglik }: SearchPoint): boolean =>
    own.some((point) => point.start === start && point.loglik === loglik);
  const isLow = (point: SearchPoint): boolean => isAmong(low, point);
  const lesser = [...searches, ...pilots.filter((point) => isAmong(smoothed, point))].filter(
    (point) => !isAmong(points, point),
  );
  const layers =
    points.length > 0
      ? [
          dots(
            "Best at each value",
            points.filter((point) => !isLow(point)),
            "ink",
          ),
          dots("Other searches", lesser, "faint"),
          { ...dots("Left out", low, "missing"), mark: "cross" as const },
        ]
      : [dots("Finding the range", pilots, "faint")];
  const logliks = (points.length > 0 ? points : pilots).map((point) => penalized(point).loglik);
  const lowest = Math.min(...logliks, curves?.cutoff ?? Infinity);
  const floor = lowest - (Math.max(...logliks) - lowest) / 10;
  if (curves) {
    const { values, smooth } = curves;
    const series = report.interval_method === "interpolation" ? "Interpolated" : "Smooth";
    layers.push({ series, mark: "line", size: 2, points: pair(values, smooth) });
  }
  if (curves?.quadratic) {
    const line = pair(curves.values, curves.quadratic);
    layers.push({ series: "Quadratic", mark: "dashed", color: "covariate", points: line });
  }
  if (curves?.cutoff !== undefined) {
    const { values, cutoff } = curves;
    layers.push({
      series: `${formatPercent(level)} cut-off`,
      mark: "dashed",
      color: "missing",
      points: pair([values[0], values[values.length - 1]], [cutoff, cutoff]),
    });
    for (const end of [lower, upper].filter((value) => value !== null)) {
      layers.push({ mark: "line", color: "missing", points: pair([end, end], [floor, cutoff]) });
    }
    const ends = [report.lower ?? values[0], report.upper ?? values[values.length - 1]];
    const foot = (floor + cutoff) / 2;
    if (report.uncorrected) {
      layers.push({
        series: "Interval corrected for bias",
        mark: "line",
        size: 4,
        color: "ink",
        points: pair(ends, [foot, foot]),
      });
    }
  }
  const label =
    report.fit.log_prior === undefined ? "Log-likelihood" : "Log-likelihood + log prior";
  return {
    title: target,
    description: `${label} with ${target} held`,
    x: { label: target },
    y: { label, min: floor < lowest ? floor : undefined },
    layers,
  };
}
