/** Whether a profile's searches ended before the other parameters had adjusted to the held one. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import type { Hold } from "../../methods/parameters/hold.ts";
import { layoutOf, parametersOfPoint } from "../../methods/parameters/layout.ts";
import { toEstimationScale } from "../../input/language/domain.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { listNames } from "../../common/wording.ts";
import type { Project } from "../../project/open.ts";
import { listTraces } from "../../project/results.ts";
import { mean, sum } from "../../common/moments.ts";

/** A parameter that closes in geometrically, and makes this share of its way in the second half, has a tenth left. */
const LATE_SHARE = 0.25;

/** In standard errors. It is high because each parameter of each unit is tried. */
const CLEAR = 5;

const FEWEST_SEARCHES = 8;

function regress(xs: number[], ys: number[]): { slope: number; se: number } {
  const [us, vs] = [xs, ys].map((values) => {
    const centre = mean(values);
    return values.map((value) => value - centre);
  });
  const squares = sum(us.map((u) => u * u));
  const slope = sum(us.map((u, n) => u * vs[n])) / squares;
  const residual = sum(us.map((u, n) => (vs[n] - slope * u) ** 2));
  return { slope, se: Math.sqrt(residual / (xs.length - 2) / squares) };
}

/** Searches that are cut short follow the slice, which is narrower than the profile. */
export function warnOfDrift(
  project: Project,
  run: number,
  analysis: Analysis,
  hold: Hold,
  searches: { start: number; value: number }[],
): Problem[] {
  const { iterations } = analysis.settings.search;
  if (searches.length < FEWEST_SEARCHES || iterations < 2) return [];
  const held = searches.map(({ value }) => hold.scale.to(value));
  const [halfway, final] = [Math.floor(iterations / 2), iterations].map((iteration) =>
    searches.map(({ start }) => listTraces(project, run, start, iteration, iteration)[0].means),
  );
  const moving = parametersOfPoint(layoutOf(analysis)).filter(({ domain }, place) => {
    const [before, after] = [halfway, final].map((points) =>
      points.map((point) => toEstimationScale(point[place], domain)),
    );
    const moves = after.map((value, n) => value - before[n]);
    const late = regress(held, moves);
    return (
      Math.abs(late.slope) > CLEAR * late.se && late.slope / regress(held, after).slope > LATE_SHARE
    );
  });
  if (moving.length === 0) return [];
  const names = listNames([...new Set(moving.map(({ name }) => name))]);
  return [
    warning(
      "still-moving",
      `The searches ended with ${names} still adjusting to the held value, so the interval may be too narrow.`,
      {},
      "Profile with more iterations, or fit with a wider start range or a longer walk.",
    ),
  ];
}
