/** Each estimated number's standard error, or why it has none. */

import { sum } from "../../common/moments.ts";
import type { Estimated } from "../../input/analysis/analysis.ts";
import { isSpread } from "../../input/analysis/pools.ts";
import { finiteStart } from "../../input/analysis/walks.ts";
import { kindOfDomain } from "../../input/language/domain.ts";
import { isClearlyAbove } from "../objective/compare.ts";
import { type Direction, directionAlong, lengthOf, slopeOfNumber } from "../objective/frame.ts";
import { dot } from "../objective/matrices.ts";
import type { DerivedNumber } from "../parameters/derived.ts";
import { type Layout, placeIn, valuesInUnit } from "../parameters/layout.ts";
import type { Normal } from "../parameters/priors.ts";
import { TUNING } from "../tuning.ts";
import type { Information } from "./information.ts";
import { priorBehind } from "./priors.ts";

export type Withheld =
  "held" | "boundary" | "no-spread" | "flat" | "curved" | "noisy" | "rough" | "off-peak" | "stairs";

/** Two of the layout's columns that make up for each other, in some units if either is specific. */
export interface Tie {
  columns: [number, number];
  units: number[];
  /** The strongest. */
  correlation: number;
  isFlat: boolean;
}

/** What a run keeps of its information. */
export interface Errors {
  /** For each number of the point, on the estimation scale. */
  errors: (number | Withheld)[];
  /** The places in the point of those that have an error, but are clearly short of the top. */
  offPeak: number[];
  /** Of the shared parameters. */
  correlations: number[][];
  ties: Tie[];
  /** Numbers that have an error, but go with a column that is barely known. Older runs lack this. */
  leaning?: { place: number; column: number }[];
  /** Of the derived values, each on its own scale. */
  derived?: (number | Withheld)[];
  /** Those that rest mostly on priors, with the column whose prior counts most. Derived values follow the point's. */
  onPriors?: { place: number; column: number }[];
}

interface Judged {
  parameter: Estimated;
  direction: Direction;
  error: number | Withheld;
  isOffPeak?: boolean;
}

/** Where the model `rounds` a number and has no noise, what looks flat or sloping is a stair. */
export function errorsOf(
  layout: Layout,
  point: Float64Array,
  information: Information,
  rounds: boolean,
  derived: DerivedNumber[] = [],
  priors: Normal[] = [],
): Errors {
  const judge = (column: number, unit: number): Judged => {
    const parameter = layout.columns[column];
    const found = assess(layout, information, slopeOfNumber(layout, point, column, unit), unit);
    if (parameter.walk === 0 || parameter.isEventTime) {
      return { ...found, parameter, error: parameter.walk === 0 ? "held" : "stairs" };
    }
    if (isSpread(parameter) && found.error === "flat") {
      return { ...found, parameter, error: "no-spread" };
    }
    const value = point[placeIn(layout, column, unit)];
    const isAtBoundary = found.error === "flat" && isOutside(parameter, value);
    return { ...found, parameter, error: isAtBoundary ? "boundary" : found.error };
  };
  const isStair = ({ error }: Judged): boolean =>
    error === "rough" ||
    (rounds && information.isRepeat && (error === "flat" || error === "off-peak"));
  // A number that has no curvature takes its part out of the errors of those that go with it.
  const ifSmooth = (numbers: Judged[], others: Judged[] = []): Judged[] =>
    [...numbers, ...others].some(isStair)
      ? numbers.map((one) =>
          one.error === "held" || one.error === "stairs"
            ? one
            : { ...one, error: "rough", isOffPeak: false },
        )
      : numbers;
  const common = ifSmooth(layout.shared.map((_, column) => judge(column, 0)));
  const own = layout.units.map((_, u) =>
    ifSmooth(
      layout.specific.map((_, j) => judge(common.length + j, u)),
      common,
    ),
  );
  const all = [...common, ...own.flat()];
  const errorOf = ({ unit = 0, gradient }: DerivedNumber): number | Withheld => {
    const slope = gradient();
    const behind = [...common, ...own[unit]].filter((_, column) => slope[column] !== 0);
    const uneven = behind.find(({ error }) => error === "stairs" || error === "rough");
    if (!slope.every(Number.isFinite)) return "rough";
    return uneven?.error ?? assess(layout, information, slope, unit).error;
  };
  const onPriors = (): Errors["onPriors"] => {
    const behind = priorBehind(layout, point, information.frame, priors);
    return [
      ...common.map(({ direction }) => behind(direction, 0)),
      ...own.flatMap((block, u) => block.map(({ direction }) => behind(direction, u))),
      ...derived.map(({ unit = 0, gradient }) =>
        behind(directionAlong(information.frame, gradient(), unit), unit),
      ),
    ].flatMap((column, place) => (column === undefined ? [] : [{ place, column }]));
  };
  return {
    ...(derived.length > 0 && { derived: derived.map(errorOf) }),
    ...(priors.length > 0 && { onPriors: onPriors() }),
    errors: all.map(({ error }) => error),
    offPeak: all.flatMap(({ isOffPeak }, place) => (isOffPeak ? [place] : [])),
    correlations: common.map((a) => common.map((b) => correlationOf(a.direction, b.direction))),
    ties: tiesOf(common, own),
    leaning: [common, ...own]
      .flatMap((block) =>
        block.map((one) => leanedOn(one, block === common ? common : [...common, ...block])),
      )
      .flatMap((column, place) => (column < 0 ? [] : [{ place, column }])),
  };
}

/** For any function of a unit's columns, from its slope along each. */
function assess(
  layout: Layout,
  { frame, blocks, before, widths, isCurved, isRepeat }: Information,
  slope: number[],
  unit: number,
): Omit<Judged, "parameter"> {
  const { leastFromData, mostChange, ownFlatness, offPeak } = TUNING.errors;
  const direction = directionAlong(frame, slope, unit);
  const [length, was] = [direction, directionAlong(before, slope, unit)].map(lengthOf);
  const judged = (error: Judged["error"]): Omit<Judged, "parameter"> => ({ direction, error });
  if (length === 0) return judged("held");
  const axes = [...blocks[0], ...blocks[unit + 1]];
  const weights = flatten(direction).map((part) => part / length);
  const averageOf = (field: "damping" | "error" | "gradientVariance"): number =>
    sum(axes.map((axis, j) => weights[j] ** 2 * axis[field]));

  const fromData = 1 - averageOf("damping");
  const distance = Math.abs(sum(axes.map(({ gradient }, j) => weights[j] * gradient)));
  // These steps are longer than suits a slope, whose bias then outweighs its noise.
  const withBias = 1 + TUNING.errors.spacing ** 6 / 2;
  const top = { loglik: distance, se: Math.sqrt(withBias * averageOf("gradientVariance")) };
  const isBeyond = (errors: number): boolean => isClearlyAbove(top, { loglik: errors, se: 0 });
  // What the data say is held against the least that is not flat. Either verdict must be clear of the noise.
  const measured = { loglik: fromData, se: averageOf("error") };
  const flat = { loglik: ((1 - fromData) * leastFromData) / (1 - leastFromData), se: 0 };
  if (fromData < leastFromData) {
    // A slope is not flat, though it may not curve.
    if (isBeyond(offPeak.withheld)) return judged("off-peak");
    // A ridge that is level at the top may fall steeply further on. Steps that left it have not shown how far it runs.
    const curved = [0, unit + 1].flatMap((block) => isCurved?.[block] ?? []);
    const unknown = axes.map(({ damping }, j) => damping * weights[j] ** 2);
    const isOnRidge = sum(unknown.filter((_, j) => curved[j])) > sum(unknown) / 2;
    if (isOnRidge) return judged("curved");
    // Noise alone ties a well-known number slightly to a flat direction.
    const width = Math.hypot(...valuesInUnit(layout, widths, unit).map((one, j) => one * slope[j]));
    const isPrecise = TUNING.noise.clearErrors * averageOf("error") < 1;
    const isOwn = length >= ownFlatness * width || isPrecise;
    return judged(isOwn && isClearlyAbove(flat, measured) ? "flat" : "noisy");
  }
  if (isRepeat && Math.abs(length / was - 1) > mostChange) return judged("rough");
  if (!isClearlyAbove(measured, flat)) return judged("noisy");
  if (isBeyond(offPeak.withheld)) return judged("off-peak");
  return { ...judged(length / Math.sqrt(fromData)), isOffPeak: isBeyond(offPeak.warned) };
}

function flatten({ shared, own }: Direction): number[] {
  return [...shared, ...own];
}

/** Whether it has gone from its start range towards an edge that its domain has. */
function isOutside(parameter: Estimated, value: number): boolean {
  const [{ domain }, [floor, ceiling]] = [parameter, finiteStart(parameter)];
  return (
    domain !== "real" &&
    (value < floor - 1 || (kindOfDomain(domain) === "fraction" && value > ceiling + 1))
  );
}

/** Of two numbers in one unit, or of a shared one and any other. */
export function correlationOf(a: Direction, b: Direction): number {
  return dot(flatten(a), flatten(b)) / (lengthOf(a) * lengthOf(b) || 1);
}

/** The index of a barely known number that this one goes with, or -1. */
function leanedOn(one: Judged, others: Judged[]): number {
  if (typeof one.error !== "number") return -1;
  const { tied, leaning } = TUNING.errors;
  return others.findIndex((other) => {
    if (other === one || other.error === "held" || other.error === "no-spread") return false;
    const tie = Math.abs(correlationOf(one.direction, other.direction));
    const isVague = other.error === "flat" || other.error === "curved";
    if (other.parameter.domain === "real") return isVague && tie >= tied.flat;
    // The quadratic has them go together on a log scale. If they do so on the natural one, the upper
    // end of the other's interval takes this one further.
    const end = 2 * Math.min(lengthOf(other.direction), leaning.mostError);
    return tie * (Math.expm1(end) / end - 1) >= leaning.least;
  });
}

/** By their definition, so that it is no news. */
function goTogether(a: Estimated, b: Estimated): boolean {
  return a.simplex?.includes(b.name) ?? a.name === b.pool;
}

function tiesOf(common: Judged[], own: Judged[][]): Tie[] {
  const ties = new Map<string, Tie>();
  const isFlat = ({ error }: Judged): boolean => error === "flat" || error === "boundary";
  const isKnown = ({ error }: Judged): boolean => typeof error === "number" || error === "curved";
  for (const [u, specific] of own.entries()) {
    const numbers = [...common, ...specific];
    for (let j = u > 0 ? common.length : 0; j < numbers.length; j++) {
      for (const [k, b] of numbers.slice(0, j).entries()) {
        const [a, correlation] = [numbers[j], correlationOf(numbers[j].direction, b.direction)];
        const areKnown = isKnown(a) && isKnown(b);
        const isAlike = areKnown || (isFlat(a) && isFlat(b));
        const isTied = Math.abs(correlation) >= TUNING.errors.tied[areKnown ? "known" : "flat"];
        if (!isAlike || !isTied || goTogether(a.parameter, b.parameter)) continue;
        const key = [k, j, areKnown].join();
        const tie = ties.get(key) ?? { columns: [k, j], units: [], correlation, isFlat: !areKnown };
        if (j >= common.length) tie.units.push(u);
        if (Math.abs(correlation) > Math.abs(tie.correlation)) tie.correlation = correlation;
        ties.set(key, tie);
      }
    }
  }
  return [...ties.values()];
}
