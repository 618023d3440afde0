/** What several figures are made of. */

import { type Calendar, MILLISECONDS_PER_DAY, toOwnDay } from "../../input/data/time.ts";
import type { Axis, Layer, Point } from "./description.ts";

export function pair(xs: number[], ys: (number | null)[]): Point[] {
  return ys.map((y, n) => ({ x: xs[n], y }));
}

/** At 1, 2, 3 and so on. */
export function inOrder(ys: number[]): Point[] {
  return ys.map((y, n) => ({ x: n + 1, y }));
}

/** An axis of time, by date if there is a calendar, and the places of `times` on it. */
export function overTime(times: number[], calendar?: Calendar): { x: Axis; xs: number[] } {
  if (!calendar) return { x: { label: "Time", ends: "tight" }, xs: times };
  // To the second, or a midnight could fall on the day before.
  const xs = times.map(
    (time) => Math.round((toOwnDay(time, calendar) * MILLISECONDS_PER_DAY) / 1000) * 1000,
  );
  return { x: { label: "Date", scale: "date", ends: "tight" }, xs };
}

/** The median, and bands of 50% and 90%, from the 5%, 25%, 50%, 75% and 95% points. */
export function fan(xs: number[], [lowest, low, median, high, highest]: number[][]): Layer[] {
  const between = (bottom: number[], top: number[]): Pick<Layer, "mark" | "points"> => ({
    mark: "band",
    points: xs.map((x, n) => ({ x, y: bottom[n], y2: top[n] })),
  });
  return [
    { series: "Median", mark: "line", points: pair(xs, median) },
    { series: "50%", tooltips: ["25%", "75%"], opacity: 0.36, ...between(low, high) },
    { series: "90%", tooltips: ["5%", "95%"], opacity: 0.18, ...between(lowest, highest) },
  ];
}
