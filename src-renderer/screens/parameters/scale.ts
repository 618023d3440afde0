/** The scales on which parameters are searched, as sliders, start ranges and plain words need them. */

import { kindOfDomain, rangeOf } from "../../../src-main/input/language/domain.ts";
import type { Domain } from "../../../src-main/input/language/syntax.ts";
import { formatNumber } from "../../../src-main/common/wording.ts";

/** A value on the edge of its domain is infinitely far off on its scale, and is moved in by this. */
const INSET = 1e-3;

export interface Scale {
  /** The value at a distance from the centre. A distance of 1 doubles a positive value, or a share's odds. */
  at: (distance: number) => number;
  distanceOf: (value: number) => number;
}

export function scaleAround(centre: number, domain: Domain): Scale {
  if (domain === "real") {
    const size = Math.abs(centre) / 2 || 1;
    return {
      at: (distance) => centre + distance * size,
      distanceOf: (value) => (value - centre) / size,
    };
  }
  const [low, high] = rangeOf(domain);
  const toRatio = (value: number): number =>
    domain === "positive" ? value : (value - low) / (high - value);
  const middle = Math.min(
    toRatio(centre) || INSET,
    domain !== "positive" && centre === high ? 1 / INSET : Infinity,
  );
  return {
    at(distance) {
      const ratio = middle * 2 ** distance;
      return domain === "positive" ? ratio : low + ((high - low) * ratio) / (1 + ratio);
    },
    distanceOf: (value) => Math.log2(toRatio(value) / middle),
  };
}

export function startRangeAround(centre: number, domain: Domain): { start: [number, number] } {
  const { at } = scaleAround(centre, domain);
  return { start: [roughlyIn(domain, at(-1)), roughlyIn(domain, at(1))] };
}

/** To three figures, which is all that a slider or a range needs. A share near 1 keeps three of what it lacks. */
export function roughlyIn(domain: Domain, value: number): number {
  const roughly = (exact: number): number => Number(exact.toPrecision(3));
  if (domain !== kindOfDomain(domain)) {
    // Three figures of the way from the nearer end.
    const [low, high] = rangeOf(domain);
    const decimals = 2 - Math.floor(Math.log10(Math.min(value - low, high - value)));
    return Number(value.toFixed(Math.min(Math.max(decimals, 0), 15)));
  }
  const isNearOne = (domain === "fraction" || domain === "simplex") && value > 0.99;
  return isNearOne ? Number((1 - roughly(1 - value)).toPrecision(15)) : roughly(value);
}

export function describeWalk(walk: number, domain: Domain, isInitial: boolean): string {
  if (walk === 0) return "Stays where it starts";
  const rounded = (value: number): string => formatNumber(Number(value.toPrecision(2)));
  const change =
    walk < Math.LN2 ? `${rounded(100 * Math.expm1(walk))}%` : `×${rounded(Math.exp(walk))}`;
  const size = {
    real: `±${rounded(walk)}`,
    positive: change,
    simplex: change,
    fraction: `${change} in odds`,
  }[kindOfDomain(domain)];
  return `Nudged ${size} at each ${isInitial ? "iteration" : "observation"}`;
}
