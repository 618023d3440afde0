/** Where a profile's points lie. */

import { finiteStart, widthOf } from "../../input/analysis/walks.ts";
import type { Hold } from "../../methods/parameters/hold.ts";
import { depthFor, highest, type Placed, rootOf } from "../../methods/profile/heights.ts";
import { TUNING } from "../../methods/tuning.ts";
import type { Design } from "./settings.ts";

/** For a grid that was given none: to where a standard error puts a `drop`, or else the start range and the estimate. */
export function rangeAround(
  hold: Hold,
  estimate: number,
  drop: number,
  error?: number,
): [number, number] {
  const centre = hold.scale.to(estimate);
  const distance = error ? error * rootOf(drop) : TUNING.frame.realScale * widthOf(hold.parameter);
  const ends = [centre - distance, centre + distance];
  if (!error) ends.push(...finiteStart(hold.parameter, hold.scale.to));
  return [hold.scale.from(Math.min(...ends)), hold.scale.from(Math.max(...ends))];
}

/** To where scouts, which are in order, put the profile's depth. */
export function rangeOfScouts(hold: Hold, found: Placed[], cutoff: number): [number, number] {
  const [drop, top] = [depthFor(found, cutoff), highest(found)];
  const endOf = (outwards: Placed[]): number => {
    const beyond = outwards.findIndex(({ loglik }) => top.loglik - loglik > drop);
    if (beyond < 1) return hold.scale.from(outwards[outwards.length - 1].x);
    const [near, far] = [outwards[beyond - 1], outwards[beyond]];
    const [inner, outer] = [near, far].map(({ loglik }) => rootOf(top.loglik - loglik));
    // Where the data were impossible at the far one, the parabola says nothing.
    const share = (rootOf(drop) - inner) / (outer - inner) || 1 / 2;
    return hold.scale.from(near.x + (far.x - near.x) * share);
  };
  const peak = found.indexOf(top);
  return [endOf(found.slice(0, peak + 1).reverse()), endOf(found.slice(peak))];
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
