/** Where a profile's points lie. With no range given, pilot points at ever greater distances find one. */

import { widthOf } from "../../analysis/walks.ts";
import type { Hold } from "../../inference/hold.ts";
import type { StoredEstimate } from "../../project/estimates.ts";
import { MCAP_DEFAULTS } from "../../statistics/mcap.ts";
import { median } from "../../statistics/quantile.ts";
import type { Design } from "./settings.ts";

/** On the estimation scale, each way from the estimate. A real parameter's are in widths of its start range. */
const REACHES = [0.025, 0.1, 0.4, 1.6];

/** The range ends about this far below the top, which is three times the cut-off of a 95% interval. */
const DROP = 6;

/** Enough for the smooth at its default span, with a few to spare. */
const FEWEST_SMOOTHED = 12;

/** The curvature must stand clear of the noise. */
function dropFor(estimates: { se: number | null }[]): number {
  return Math.max(DROP, 8 * (median(estimates.flatMap(({ se }) => se ?? [])) ?? 0));
}

/** Of points in order, all but the tails that lie far below the top and would bend its smooth. */
export function nearTheTop<Point extends { loglik: number; se: number | null }>(
  points: Point[],
  span: number,
): Point[] {
  const top = Math.max(...points.map(({ loglik }) => loglik));
  const drop = dropFor(points);
  const fewest = (FEWEST_SMOOTHED * MCAP_DEFAULTS.span) / Math.min(span, MCAP_DEFAULTS.span);
  let [first, last] = [0, points.length - 1];
  // The next point must be low too, so that the interval is not left open.
  const depth = (end: number, next: number): number =>
    top - points[next].loglik > drop ? top - points[end].loglik : 0;
  while (last - first >= fewest) {
    const [left, right] = [depth(first, first + 1), depth(last, last - 1)];
    if (Math.max(left, right) <= 2 * drop) break;
    if (left > right) first++;
    else last--;
  }
  return points.slice(first, last + 1);
}

export function pilotValues(hold: Hold, estimate: number): number[] {
  const unit = hold.parameter.domain === "real" ? widthOf(hold.parameter) : 1;
  const centre = hold.scale.to(estimate);
  const steps = REACHES.flatMap((reach) => [-reach * unit, reach * unit]);
  return [estimate, ...steps.map((step) => hold.scale.from(centre + step))];
}

/** `evaluated` has the pilot points' estimates. One that failed counts as far below the rest. */
function proposeRange(
  hold: Hold,
  { values, scouts: pilots }: Design,
  evaluated: StoredEstimate[],
): [number, number] {
  const byStart = new Map(evaluated.map((estimate) => [estimate.start, estimate]));
  const found = values
    .slice(0, pilots)
    .map((value, index) => ({
      x: hold.scale.to(value ?? NaN),
      loglik: byStart.get(index + 1)?.loglik ?? -Infinity,
    }))
    .sort((a, b) => a.x - b.x);
  const drop = dropFor(evaluated.filter(({ start }) => start <= pilots));
  const top = Math.max(...found.map(({ loglik }) => loglik));
  const peak = Math.max(found.map(({ loglik }) => loglik).indexOf(top), 0);
  const endOf = (outwards: typeof found): number => {
    const beyond = outwards.findIndex(({ loglik }) => top - loglik > drop);
    if (beyond < 1) return outwards[outwards.length - 1].x;
    const [near, far] = [outwards[beyond - 1], outwards[beyond]];
    // Under a parabola, the root of the drop is linear in the distance.
    const [inner, wanted, outer] = [top - near.loglik, drop, top - far.loglik].map(Math.sqrt);
    return near.x + (far.x - near.x) * Math.max((wanted - inner) / (outer - inner), 0.05);
  };
  return [
    hold.scale.from(endOf(found.slice(0, peak + 1).reverse())),
    hold.scale.from(endOf(found.slice(peak))),
  ];
}

/** Evenly from end to end. Their order leaps about, so that the first few already show the shape. */
export function spreadValues(
  hold: Hold,
  scale: Design["scale"],
  [from, to]: [number, number],
  points: number,
): number[] {
  const { to: forth, from: back } =
    scale === "estimation" ? hold.scale : { to: Number, from: Number };
  const inner = Array.from({ length: points - 2 }, (_, index) => (index + 1) / (points - 1));
  const turn = (share: number): number => (share * (points - 1) * 0.618034) % 1;
  const values = inner
    .toSorted((a, b) => turn(a) - turn(b))
    .map((share) => back(forth(from) + share * (forth(to) - forth(from))));
  return [from, to, ...values.map((value) => Number(value.toPrecision(14)))];
}

/** Each start's value, once the pilot points have been evaluated. */
export function placeValues(hold: Hold, profile: Design, evaluated: StoredEstimate[]): number[] {
  const { values, scouts: pilots, scale, points } = profile;
  const placed =
    pilots > 0 ? spreadValues(hold, scale, proposeRange(hold, profile, evaluated), points) : [];
  return values.map((value, index) => value ?? placed[(index - pilots) % points]);
}
