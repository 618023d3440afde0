/** Whether a profile's searches ended before the other parameters had adjusted to the held one. */

import { mean, sum } from "../../common/moments.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { listNames } from "../../common/wording.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { toEstimationScale } from "../../input/language/domain.ts";
import type { Hold } from "../../methods/parameters/hold.ts";
import { layoutOf, parametersOfPoint } from "../../methods/parameters/layout.ts";
import { TUNING } from "../../methods/tuning.ts";
import type { Project } from "../../project/open.ts";
import { listTraces } from "../../project/results.ts";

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
  const { fewestSearches, lateShare } = TUNING.interval.drift;
  if (searches.length < fewestSearches || iterations < 2) return [];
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
    const isClear = Math.abs(late.slope) > TUNING.noise.surprise * late.se;
    return isClear && late.slope / regress(held, after).slope > lateShare;
  });
  if (moving.length === 0) return [];
  const names = listNames([...new Set(moving.map(({ name }) => name))]);
  const message = `The searches ended with ${names} still adjusting to the held value, so the interval may be too narrow.`;
  const advice = "Profile with more iterations, or fit with a wider start range or a longer walk.";
  return [warning("still-moving", message, {}, advice)];
}
