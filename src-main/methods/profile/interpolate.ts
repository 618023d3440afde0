/** An interval from the points themselves, for a profile that no smooth fits. */

import { mean } from "../../common/moments.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { formatEstimate } from "../../common/wording.ts";
import { TUNING } from "../tuning.ts";
import { cutoffOf, highest, rootOf } from "./heights.ts";
import type { Curves, Mcap, McapOptions } from "./mcap.ts";
import type { Valued } from "./misfit.ts";

/** `points` are in order and have no dips. `back` is from their `x` to a value. */
export function interpolate(
  points: Valued[],
  noise: number,
  { level, span, scale = { to: Number, from: Number } }: McapOptions,
  back: (x: number) => number,
): { interval: Mcap; curves: Curves } {
  const best = highest(points);
  const peak = points.indexOf(best);
  // The best of several that are nearly equal is flattered.
  const leaders = points.filter(({ loglik }) => loglik >= best.loglik - 2 * noise);
  const top = mean(leaders.map(({ loglik }) => loglik));
  const variance = noise ** 2 * (1 + 1 / leaders.length);
  const delta = cutoffOf(level) + variance / 2;
  const sides = [points.slice(0, peak + 1).reverse(), points.slice(peak)].map((outwards) => {
    const drops = rising(outwards.map(({ loglik }) => Math.max(top - loglik, 0)));
    const beyond = drops.findIndex((drop) => drop > delta);
    if (beyond < 0) return { drops, end: null };
    const [near, far] = [outwards[beyond - 1], outwards[beyond]];
    const [inner, outer] = [drops[beyond - 1], drops[beyond]].map(rootOf);
    if (outer - inner > TUNING.interval.widestFall + 2 * noise) {
      return { drops, end: far.value, jump: { near, far } };
    }
    return {
      drops,
      end: back(near.x + ((far.x - near.x) * (rootOf(delta) - inner)) / (outer - inner)),
    };
  });
  const [lower, upper] = sides.map(({ end }) => end);
  const [first, last] = [points[0].value, points[points.length - 1].value];
  const width = (upper ?? last) - (lower ?? first);
  const z = rootOf(cutoffOf(level));
  const se_stat =
    lower === null || upper === null
      ? null
      : (scale.to(upper) - scale.to(lower)) / (2 * rootOf(delta));
  const ends = { lower, upper };
  const smooth = [...sides[0].drops.slice(1).reverse(), ...sides[1].drops].map(
    (drop) => top - drop,
  );
  return {
    interval: {
      level,
      span,
      mle: best.value,
      ...ends,
      open: (["lower", "upper"] as const).filter((side) => ends[side] === null),
      delta,
      se_stat,
      se_mc: se_stat === null ? null : (se_stat * Math.sqrt(variance)) / z,
      problems: sides.flatMap(({ jump }) => (jump ? [warnOfJump(jump.near, jump.far, width)] : [])),
    },
    curves: {
      values: points.filter((_, index) => smooth[index] > -Infinity).map(({ value }) => value),
      smooth: smooth.filter(Number.isFinite),
      cutoff: top - delta,
    },
  };
}

/** The nearest sequence that never falls, by pooling adjacent violators. */
function rising(values: number[]): number[] {
  const pools: number[][] = [];
  for (const value of values) {
    let pool = [value];
    while (pools.length > 0 && mean(pools[pools.length - 1]) > mean(pool)) {
      pool = [...(pools.pop() ?? []), ...pool];
    }
    pools.push(pool);
  }
  return pools.flatMap((pool) => pool.map(() => mean(pool)));
}

function warnOfJump(near: Valued, far: Valued, width: number): Problem {
  const [from, to] = [near, far].map(({ value }) => formatEstimate(value));
  const fall =
    far.loglik > -Infinity
      ? `The profile falls by ${(near.loglik - far.loglik).toFixed(1)}`
      : "The data become impossible";
  const message = `${fall} between ${from} and ${to}, so the interval is taken out to ${to}.`;
  return Math.abs(far.value - near.value) > TUNING.interval.cliff * width
    ? warning("coarse-profile", message, {}, "Add points between them.")
    : warning(
        "cliff",
        message,
        {},
        "If the model has no threshold there, the searches beyond it may have lost the ridge. Profile with another seed.",
      );
}
