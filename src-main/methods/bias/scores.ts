/** Each unit's scores, for averaging over simulated panels. */

import { mean, sum } from "../../common/moments.ts";
import { mirroredSteps } from "../objective/differences.ts";
import { type Experience, learned, planEffort } from "../objective/effort.ts";
import { axesInUnit, type Frame, movedInUnit, scalesAt } from "../objective/frame.ts";
import { finite } from "../objective/halves.ts";
import type { Halves, Known, Objective } from "../objective/objective.ts";
import { valuesInUnit } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";

export interface Scores {
  /** Of the log-likelihood along the shared axes, from each of two independent filters. */
  slopes: [number[], number[]];
  /**
   * Derivatives of the likelihood, over the likelihood: the first along each axis, and then the second along each of
   * the unit's own. Where its data were simulated at the point, their mean is 0 however long the steps are.
   */
  ratios: number[];
}

/** With the particles that the `experience` has, to which it adds the noise along the shared axes. */
export async function scoresAt(
  objective: Objective,
  point: Float64Array,
  frame: Frame,
  experience: Experience,
): Promise<{ scores: Scores[]; experience: Experience }> {
  const { layout, isExact } = objective;
  const [scales, p] = [scalesAt(layout, point), frame.shared.columns];
  // Noise averages out over the panels, and a slope's bias does not.
  const spacing = { least: TUNING.spacing.least, times: TUNING.bias.spacing };
  const aim = { variance: Infinity, work: Infinity, scales, widths: scales, spacing };
  const effort = planEffort(objective, frame, experience, aim);
  const shortest = (h: number): number => (isExact ? spacing.least : h);
  const questions = layout.units.map((_, unit) => {
    const spacings = effort.spacings[unit].map((h, j) => shortest(j < p ? h : 1));
    const steps = axesInUnit(frame, unit).map((axis, j) => axis.map((x) => spacings[j] * x));
    const values = valuesInUnit(layout, point, unit);
    const points = mirroredSteps(steps, false).map((step) => movedInUnit(layout, values, step));
    const answer = (parts: Halves[], _: Halves[], known: Known = () => 0): Scores =>
      scoresOf(risesOf(parts, points.map(known)), spacings, p);
    return { unit, particles: effort.particles[unit], points, answer };
  });
  const scores = await objective.ask("scores", questions);
  const noise = scores.map(({ slopes: [a, b] }, u) => {
    const each = a.map((x, j) => (((x - b[j]) / 2) * effort.spacings[u][j]) ** 2);
    return p > 0 ? { shared: mean(each) * effort.particles[u] } : {};
  });
  return { scores, experience: learned(experience, effort, noise) };
}

/** From the first point to each of the others, by each filter. */
function risesOf([centre, ...sides]: Halves[], known: number[]): number[][] {
  return sides.map((side, k) =>
    side.map(
      (parts, half) =>
        sum(parts.map((part, n) => finite(part - centre[half][n]))) +
        finite(known[k + 1] - known[0]),
    ),
  );
}

function scoresOf(rises: number[][], spacings: number[], p: number): Scores {
  const slopesBy = (half: number): number[] =>
    spacings.slice(0, p).map((h, j) => (rises[2 * j][half] - rises[2 * j + 1][half]) / (2 * h));
  // The filters' noise would raise a ratio's mean.
  const ratioOf = ([a, b]: number[]): number =>
    Math.exp(Math.min((a + b) / 2 - (a - b) ** 2 / 8, TUNING.bias.mostRise));
  const sides = spacings.map((h, j) => ({
    h,
    up: ratioOf(rises[2 * j]),
    down: ratioOf(rises[2 * j + 1]),
  }));
  const ratios = [
    ...sides.map(({ h, up, down }) => (up - down) / (2 * h)),
    ...sides.slice(p).map(({ h, up, down }) => (up + down - 2) / h ** 2),
  ];
  return { slopes: [slopesBy(0), slopesBy(1)], ratios };
}
