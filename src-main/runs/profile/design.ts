/** Where a profile's points lie. With no range given, pilot points at ever greater distances find one. */

import { finiteStart, widthOf } from "../../input/analysis/walks.ts";
import type { Hold } from "../../methods/parameters/hold.ts";
import type { Height } from "../../methods/profile/heights.ts";
import { dropFor } from "../../methods/profile/interval.ts";
import type { StoredEstimate } from "../../project/estimates.ts";
import type { Design } from "./settings.ts";

/** On the estimation scale, each way from the estimate. A real parameter's are in widths of its start range. */
const REACHES = [0.025, 0.1, 0.4, 1.6];

export function pilotValues(hold: Hold, estimate: number): number[] {
  const unit = hold.parameter.domain === "real" ? widthOf(hold.parameter) : 1;
  const centre = hold.scale.to(estimate);
  const steps = REACHES.flatMap((reach) => [-reach * unit, reach * unit]);
  return [estimate, ...steps.map((step) => hold.scale.from(centre + step))];
}

/** On a log or logit scale, this far past the start range is as good as the domain's edge. */
const FAR = { pastRange: 10, pastEstimate: 3, logit: 25 };

/** On the estimation scale, how far a profile goes in search of its ends. */
export function limitsOf({ parameter, scale, range }: Hold, estimate: number): [number, number] {
  const centre = scale.to(estimate);
  if (parameter.domain === "real") {
    const reach = 1000 * widthOf(parameter);
    return [centre - reach, centre + reach];
  }
  const [low, high] = finiteStart(parameter, scale.to);
  const most = Number.isFinite(range[1]) ? Math.max(FAR.logit, centre) : Infinity;
  return [
    Math.min(low - FAR.pastRange, centre - FAR.pastEstimate),
    Math.min(Math.max(high + FAR.pastRange, centre + FAR.pastEstimate), most),
  ];
}

/** From pilot points in order. */
export function proposeRange(hold: Hold, found: Height[]): [number, number] {
  const drop = dropFor(found);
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
  const found = values.slice(0, pilots).map((value, index): Height => {
    const { loglik = null, se = null } = evaluated.find(({ start }) => start === index + 1) ?? {};
    return { x: hold.scale.to(value ?? NaN), loglik: loglik ?? -Infinity, se };
  });
  found.sort((a, b) => a.x - b.x);
  const placed = pilots > 0 ? spreadValues(hold, scale, proposeRange(hold, found), points) : [];
  return values.map((value, index) => value ?? placed[(index - pilots) % points]);
}
