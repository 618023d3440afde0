/** The one step rule: a Newton step within a trust region, shortened for its noise, and undone if it clearly falls. */

import { mean, sum } from "../../common/moments.ts";
import {
  compare,
  compareInUnits,
  type Height,
  isClearlyAbove,
  overPanel,
} from "../objective/compare.ts";
import { furthest, moved, movedInUnit, scalesAt, sharedChange } from "../objective/frame.ts";
import { trustIn } from "../objective/halves.ts";
import { dot, times } from "../objective/matrices.ts";
import type { Objective } from "../objective/objective.ts";
import type { Axis } from "../objective/whiten.ts";
import { placeIn, valuesInUnit } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import type { Climb, Region } from "./state.ts";

/** One block's step. */
interface Step {
  /** In the numbers that the block moves, on the estimation scale. */
  change: number[];
  /** The furthest of those, in its scale. */
  length: number;
  /** Its length in standard errors. */
  stride: number;
  /** What the quadratic promises for it, and along each axis for the step after it. */
  gain: number;
  shortfalls: number[];
  /** Whether a trial of it could tell anything, or it could lose too much without one. */
  isWorthTrying: boolean;
}

/** A straight step leaves a curved ridge. This is the Newton step that would come back. */
function bendOf(axes: Axis[], step: number[]): number[] {
  const squares = axes.map((_, j) => sum(axes.map(({ along }, k) => along[j] * step[k])) ** 2);
  const fading = Math.max(dot(step, step) / TUNING.step.curvedWithin ** 2, 1);
  return axes.map(({ turns }) => dot(turns, squares) / fading / 2);
}

/** At the best spacing, the square of a slope's bias is half its variance. */
function squaredBias({ gradientVariance }: Axis): number {
  return gradientVariance / 2;
}

function squaredError(axis: Axis): number {
  return axis.gradientVariance + squaredBias(axis);
}

/** What the squares of some axes' gradients were expected to be, times as much as their measurements show. */
function rescaled(axes: Axis[], expected: number[]): number[] {
  const precisions = axes.map((axis, j) => (expected[j] / (expected[j] + squaredError(axis))) ** 2);
  const ratios = axes.map((axis, j) => (axis.gradient ** 2 - squaredError(axis)) / expected[j]);
  const ratio = Math.max(dot(precisions, ratios) / sum(precisions), 0);
  const times = 1 + trustIn(ratio - 1, 1, 2 / sum(precisions)) * (ratio - 1);
  return expected.map((square) => times * square);
}

/** The square of the true gradient along each axis: from what was known of the distance to the top, and what is seen. */
function expectedSquares(axes: Axis[], { shortfall, guess = 0, shares }: Region): number[] {
  const noise = sum(axes.map(squaredError));
  if (noise === 0) return axes.map(({ gradient }) => gradient ** 2);
  const seen = Math.max(sum(axes.map((axis) => axis.gradient ** 2)) - noise, noise / 2);
  const known = 2 * (shortfall < Infinity ? shortfall : guess) || seen;
  const carried = axes.map(({ along, growth }) =>
    shares ? known * sum(along.map((x, k) => shares[k] * (x / growth) ** 2)) : known / axes.length,
  );
  return rescaled(axes, carried);
}

/** As in a Kalman filter, each gradient is weighed against what it was expected to be. */
function propose(
  axes: Axis[],
  region: Region,
  changeOf: (along: number[]) => number[],
  scales: ArrayLike<number>,
): Step {
  const [{ radius }, expected] = [region, expectedSquares(axes, region)];
  const noises = axes.map(squaredError);
  const weights = axes.map(({ gradient }, j) => trustIn(gradient, expected[j], noises[j]));
  const slopes = axes.map(({ gradient }, j) => weights[j] * gradient);

  const damped = axes.map(({ damping }, j) => slopes[j] / (1 - damping + damping / radius ** 2));
  const longest = Math.min(radius, TUNING.step.longest);
  const inRegion = (step: number[]): number[] => {
    const cut = Math.min(longest / furthest(changeOf(step), scales), 1);
    return step.map((value) => cut * value);
  };
  const along = inRegion(damped);
  const bend = inRegion(bendOf(axes, along));
  const remaining = axes.map(({ damping }, j) => slopes[j] - (1 - damping) * along[j]);
  const gain = (dot(slopes, along) + dot(remaining, along)) / 2;
  // Bias does not average out over rounds. Yet no measurement adds to what is unknown.
  const unknown = axes.map((axis, j) =>
    Math.max(weights[j] * noises[j], Math.min(squaredBias(axis), expected[j])),
  );
  const leftOver = (TUNING.step.leftOver * gain) / axes.length;
  const shortfalls = remaining.map((slope, j) => (slope ** 2 + unknown[j]) / 2 + leftOver);
  return {
    change: changeOf(along.map((value, j) => value + bend[j])),
    length: furthest(changeOf(along), scales),
    stride: Math.hypot(...along),
    gain,
    shortfalls,
    isWorthTrying: gain > Math.min(2 * mean(noises), TUNING.step.mostUntried),
  };
}

/**
 * Takes a step in each of some blocks, side by side. One that clearly falls is tried again in a smaller region.
 * If none is found that does not, the block stands on an edge or a kink, and has nothing more to gain.
 * `tryOut` gives the heights before and after each step that it is given.
 */
async function settle(
  given: Region[],
  proposals: ((region: Region) => Step)[],
  tryOut: (steps: (Step | undefined)[]) => Promise<Height[][]>,
): Promise<{ regions: Region[]; taken: (Step | undefined)[] }> {
  const [regions, taken] = [[...given], given.map((): Step | undefined => undefined)];
  for (let tries = 0; tries < TUNING.step.mostTries && taken.includes(undefined); tries++) {
    const steps = proposals.map((of, block) => (taken[block] ? undefined : of(regions[block])));
    const heights = await tryOut(steps.map((step) => (step?.isWorthTrying ? step : undefined)));
    for (const [block, step] of steps.entries()) {
      if (!step) continue;
      const [[here, there], { radius }] = [heights[block], regions[block]];
      if (step.isWorthTrying && isClearlyAbove(here, there)) {
        regions[block] = { ...regions[block], radius: step.length / TUNING.step.shrink };
        continue;
      }
      const isHigher = step.isWorthTrying && isClearlyAbove(there, here);
      const next = isHigher ? radius * (tries === 0 ? TUNING.step.grow : 1) : Math.sqrt(radius);
      const shortfall = sum(step.shortfalls);
      const shares = step.shortfalls.map((own) => own / shortfall);
      regions[block] = { radius: next, shortfall, shares, stride: step.stride, gain: step.gain };
      taken[block] = step;
    }
  }
  const atEdge = { radius: 1, shortfall: 0 };
  return { regions: regions.map((region, block) => (taken[block] ? region : atEdge)), taken };
}

/** The units' own steps, and then the shared one, which they follow. A block that has no `axes` stays. */
export async function takeSteps(
  objective: Objective,
  climb: Climb,
  [common, ...own]: Axis[][],
): Promise<Climb> {
  const [{ layout }, { frame }, { particles }] = [objective, climb, climb.experience];
  const [regions, point] = [[...climb.regions], climb.point.slice()];
  const [scales, p] = [scalesAt(layout, point), layout.shared.length];
  const units = [...own.keys()].filter((u) => own[u].length > 0);
  const stepped = (u: number, { change }: Step): number[] =>
    movedInUnit(layout, valuesInUnit(layout, point, u), [...layout.shared.map(() => 0), ...change]);
  const proposeIn =
    (u: number) =>
    (region: Region): Step =>
      propose(
        own[u],
        region,
        (s) => times(frame.units[u].axes, s),
        scales.subarray(placeIn(layout, p, u)),
      );
  const before = units.map((u) => regions[u + 1]);
  const each = await settle(before, units.map(proposeIn), async (steps) => {
    const byUnit = own.map((): number[][] => []);
    for (const [k, u] of units.entries()) {
      if (steps[k]) byUnit[u] = [valuesInUnit(layout, point, u), stepped(u, steps[k])];
    }
    const heights = await compareInUnits(objective, particles, byUnit);
    return units.map((u) => heights[u]);
  });
  for (const [k, u] of units.entries()) {
    regions[u + 1] = each.regions[k];
    if (each.taken[k]) point.set(stepped(u, each.taken[k]).slice(p), placeIn(layout, p, u));
  }
  if (common.length === 0) return { ...climb, point, regions };

  const proposal = (region: Region): Step =>
    propose(common, region, (along) => sharedChange(frame, along), scales);
  const shared = await settle([regions[0]], [proposal], async ([step]) => {
    const points = step ? [point, moved(layout, point, step.change)] : [];
    return [overPanel(await compare(objective, particles, points))];
  });
  const { gain = 0, change } = shared.taken[0] ?? {};
  // The units follow only as well as the quadratic holds.
  const followers = frame.units.map(({ axes }, u) => {
    const unsettled = axes.columns > 0 ? (TUNING.step.leftOver * gain) / own.length : 0;
    return { ...regions[u + 1], shortfall: regions[u + 1].shortfall + unsettled };
  });
  const reached = change ? moved(layout, point, change) : point;
  return { ...climb, point: reached, regions: [...shared.regions, ...followers] };
}
