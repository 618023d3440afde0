/** One parameter's estimate and interval in each unit, beside their common distribution if it is pooled. */

import type { Uncertain } from "../../runs/errors/report.ts";
import type { UnitCovariate } from "../views/uncertainty.ts";
import type { Axis, Layer, Plot, Point } from "./description.ts";

/** With more units than this, their names cannot be read. */
export const MOST_NAMED = 60;

/** Positive values that span more than this factor go on a log scale. */
const WIDE = 40;

export type Arrangement = "panel" | "estimate" | UnitCovariate;

/** `rows` are in the panel's order. Against a covariate, the intervals stand upright. */
export function forestPlot(rows: Uncertain[], arrangement: Arrangement): Plot {
  const { parameter } = rows[0];
  const ends = rows.flatMap(({ lower, upper, pool }) =>
    [lower, upper, pool?.lower, pool?.upper].flatMap((end) => end ?? []),
  );
  // A one-sided interval runs to the edge, and leaves the scale to the others.
  const inner = ends.filter((end) => end !== 0);
  const shown = inner.length > 0 ? inner : rows.map(({ estimate }) => estimate);
  const [least, most] = [Math.min, Math.max].map((pick) => shown.reduce((a, b) => pick(a, b)));
  const value = axisOf(parameter, [least, most]);
  const ordered =
    arrangement === "estimate" ? rows.toSorted((a, b) => a.estimate - b.estimate) : rows;
  const isUpright = typeof arrangement === "object";
  const at = (estimate: number, index: number): Point =>
    isUpright
      ? { x: arrangement.values[index], y: estimate }
      : { x: estimate, y: rows.length - 1 - index };

  const marks = ordered.map(({ unit, estimate, reason }, index): Layer => ({
    tooltips: [unit ?? ""],
    ...(reason
      ? { series: "No interval", mark: "cross", color: "missing" }
      : { series: "Estimate", mark: "points" }),
    // An estimate at a boundary may lie any distance off, and is drawn at the edge.
    points: [at(Math.min(Math.max(estimate, least), most), index)],
  }));
  const bars = ordered.flatMap(({ lower, upper, reason }, index) => {
    const [from, to] = [lower ?? least, upper ?? most].map((end) =>
      at(value.scale === "log" ? Math.max(end, least) : end, index),
    );
    return reason ? [] : [from, to, { ...to, y: null }];
  });
  const lineOf = (end: "median" | "lower" | "upper"): Point[] => {
    const points = ordered.flatMap(({ pool }, index) => (pool ? [at(pool[end], index)] : []));
    return isUpright ? points.sort((a, b) => a.x - b.x) : points;
  };
  const common: Layer[] = [
    { series: "Common median", mark: "line", color: "covariate", points: lineOf("median") },
    { series: "95% of units", mark: "dashed", color: "covariate", points: lineOf("lower") },
    { mark: "dashed", color: "covariate", points: lineOf("upper") },
  ];
  const isNamed = rows.length <= MOST_NAMED;
  const merged = [...Map.groupBy(marks, ({ series }) => series).values()].map((own): Layer => ({
    ...own[0],
    tooltips: undefined,
    size: 1.5,
    points: own.flatMap(({ points }) => points),
  }));
  const names = ordered.map(({ unit }) => unit ?? "").reverse();
  const units: Axis = isNamed
    ? { label: "", names, min: -0.5, max: rows.length - 0.5 }
    : { label: "Units", ends: "loose", isWhole: true };
  return {
    title: parameter,
    description: `Estimates of ${parameter} ${isUpright ? `against mean ${arrangement.name}` : "by unit"}, with 95% intervals`,
    x: isUpright ? axisOf(`Mean ${arrangement.name}`, arrangement.values) : value,
    y: isUpright ? value : units,
    layers: [
      ...(isNamed ? marks : merged),
      { series: "95% interval", mark: "line", opacity: isNamed ? 1 : 0.35, points: bars },
      ...(rows[0].pool ? common : []),
    ],
  };
}

function axisOf(label: string, values: number[]): Axis {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  if (least <= 0 || most <= WIDE * least) return { label, ends: "loose" };
  const first = Math.floor(Math.log10(least));
  const decades = Math.ceil(Math.log10(most)) - first;
  const ticks = Array.from({ length: decades + 1 }, (_, step) =>
    (decades > 4 ? [1] : [1, 3]).map((lead) => Number(`${lead}e${first + step}`)),
  );
  return { label, ends: "loose", scale: "log", ticks: ticks.flat() };
}

/** In pixels, so that each unit's name has a line. */
export function forestHeight(units: number): number {
  return units <= MOST_NAMED ? 15 * units + 20 : 360;
}
