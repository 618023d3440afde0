/** One parameter's estimate and interval in each unit, beside their common distribution if it is pooled. */

import { within } from "../../common/moments.ts";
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
  const [least, most] = edgesOf(rows);
  const value = axisOf(parameter, [least, most]);
  // An estimate at a boundary, and the end of a one-sided interval, may lie any distance off.
  const inside = (x: number): number => within(x, least, most);
  const ordered =
    arrangement === "estimate" ? rows.toSorted((a, b) => a.estimate - b.estimate) : rows;
  const isUpright = typeof arrangement === "object";
  const at = (estimate: number, index: number): Point =>
    isUpright
      ? { x: arrangement.values[index], y: estimate }
      : { x: estimate, y: rows.length - 1 - index };

  const marks = ordered.map(({ unit, estimate, se, reason }, index): Layer => ({
    tooltips: [unit ?? ""],
    ...(se === null
      ? {
          series: reason ? "No interval" : "At a boundary",
          mark: "cross",
          color: reason ? "missing" : "ink",
        }
      : { series: "Estimate", mark: "points" }),
    points: [at(inside(estimate), index)],
  }));
  const bars = ordered.flatMap(({ lower, upper, reason }, index) => {
    const [from, to] = [lower ?? least, upper ?? most].map((end) => at(inside(end), index));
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

/** Of the axis of values. It has room beyond the others' ends for an interval that has none. */
function edgesOf(rows: Uncertain[]): [number, number] {
  const ends = rows.flatMap(({ lower, upper, pool }) =>
    [lower, upper, pool?.lower, pool?.upper].flatMap((end) => (end ? [end] : [])),
  );
  const shown = ends.length > 0 ? ends : rows.map(({ estimate }) => estimate);
  const [least, most] = [Math.min, Math.max].map((pick) => shown.reduce((a, b) => pick(a, b)));
  const given = rows.filter(({ reason }) => !reason);
  const isLog = least > 0 && most > WIDE * least;
  const [below, above] = isLog
    ? [least / 4, most * 4]
    : [least - (most - least) / 8, most + (most - least) / 8];
  const lows = given.map(({ lower }) => (lower === null || (isLog && lower === 0) ? below : lower));
  return [
    lows.reduce((a, b) => Math.min(a, b), least),
    given.some(({ upper }) => upper === null) ? above : most,
  ];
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
