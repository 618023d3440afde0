/** A profile is of the plain likelihood. Where its fit was corrected for bias, so is its interval. */

import type { Hold } from "../../methods/parameters/hold.ts";
import type { Mcap, Smoothing } from "../../methods/profile/mcap.ts";

/** On the estimation scale. */
const SHORT = 1e-3;

/** The fit's two estimates of the held number, and the ratio of their standard errors on its estimation scale. */
export interface Correction {
  maximum: number;
  estimate: number;
  widening: number;
}

export type Place = Pick<Mcap, "mle" | "lower" | "upper">;

/** Moved as the estimate was, and stretched about it as its standard error was. */
export function corrected(
  plain: Mcap,
  { scale }: Hold,
  smoothing: Smoothing["scale"],
  { maximum, estimate, widening }: Correction,
): Mcap & { uncorrected?: Place } {
  const { mle, lower, upper, se_stat, se_mc } = plain;
  if (mle === null) return plain;
  const movedFrom = (x: number): number =>
    scale.from(scale.to(estimate) + widening * (x - scale.to(maximum)));
  const move = (value: number | null): number | null =>
    value === null ? null : movedFrom(scale.to(value));
  const riseOf = (of: (x: number) => number): number =>
    of(scale.to(mle) + SHORT) - of(scale.to(mle));
  const slope = smoothing === "estimation" ? widening : riseOf(movedFrom) / riseOf(scale.from);
  return {
    ...plain,
    mle: move(mle),
    lower: move(lower),
    upper: move(upper),
    se_stat: se_stat && slope * se_stat,
    se_mc: se_mc && slope * se_mc,
    uncorrected: { mle, lower, upper },
  };
}
