/** Each estimated number's standard error, or why it has none. */

import type { Estimated } from "../../input/analysis/analysis.ts";
import { kindOfDomain } from "../../input/language/domain.ts";
import { finiteStart } from "../../input/analysis/walks.ts";
import type { Position } from "../climb/position.ts";
import type { DerivedNumber } from "../parameters/derived.ts";
import { type Arrow, type Direction, informationAlong, overlap } from "./arrow.ts";
import { directionAlong, directionOf, inOneSimplex, lengthOf } from "./direction.ts";
import type { Curvature } from "./measure.ts";
import { relativeError, slopeOf } from "./precision.ts";
import { strideOf, uninformed, vagueInformation } from "./vagueness.ts";

/** Of what is known about a number, the least that must come from the data. */
const LEAST_FROM_DATA = 0.8;

/** The most Monte Carlo error that a variance may have, as a share of it. A standard error has half as much. */
const MOST_ERROR = 0.4;

/** The same for a number that looks flat. With more, noise could hide a standard error of a quarter of its vague width. */
const MOST_ERROR_IF_FLAT = 16;

/**
 * A number is only carried along a flat direction if that moves another this many times as far, in vague
 * widths. Noise alone makes such slight ties, so they need the precision of a standard error.
 */
const CARRIED = 4;

/** A standard error that the last round changed by more than this factor was measured at the wrong spacing. */
const MOST_CHANGE = 3;

/** In standard errors from the top of the quadratic: where to warn, and where to withhold. */
const OFF_PEAK = { warned: 1, withheld: 2 };

/** Correlations from which two numbers are named together: if both are flat, and if neither is. */
const TIED = { flat: 0.4, known: 0.95 };

/**
 * In half-widths of an interval, how far a curved ridge may take a number beyond it. A larger error than
 * `mostError` would magnify mere noise in a correlation.
 */
const LEANING = { least: 0.5, mostError: 1.25 };

export type Withheld = "held" | "boundary" | "flat" | "noisy" | "rough" | "off-peak" | "stairs";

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
}

interface Judged {
  parameter: Estimated;
  direction: Direction;
  error: number | Withheld;
  isOffPeak?: boolean;
}

/** Where the model `rounds` a number and has no noise, what looks flat or sloping is a stair. */
export function errorsOf(
  curvature: Curvature,
  rounds: boolean,
  derived: DerivedNumber[] = [],
): Errors {
  const assess = assessorOf(curvature);
  const judge = (column: number, unit: number): Judged => {
    const { parameter, value } = numberAt(curvature.position, column, unit);
    const found = assess((position) => directionOf(position, column, unit));
    if (parameter.walk === 0 || parameter.isEventTime) {
      return {
        parameter,
        direction: found.direction,
        error: parameter.walk === 0 ? "held" : "stairs",
      };
    }
    return {
      ...found,
      parameter,
      ...(found.isUninformed && isOutside(parameter, value) && { error: "boundary" }),
    };
  };
  const { shared, units } = curvature.position;
  const isStair = ({ error }: Judged): boolean =>
    error === "rough" ||
    (rounds &&
      curvature.isRepeat === true &&
      ["flat", "off-peak", "noisy"].includes(String(error)));
  // A number that has no curvature takes its part out of the errors of those that go with it.
  const ifSmooth = (numbers: Judged[], others: Judged[] = []): Judged[] =>
    [...numbers, ...others].some(isStair)
      ? numbers.map((one) =>
          one.error === "held" || one.error === "stairs"
            ? one
            : { ...one, error: "rough", isOffPeak: false },
        )
      : numbers;
  const common = ifSmooth(shared.values.map((_, column) => judge(column, 0)));
  const own = units.map(({ values }, u) =>
    ifSmooth(
      values.map((_, i) => judge(common.length + i, u)),
      common,
    ),
  );
  const all = [...common, ...own.flat()];
  const errorOf = ({ unit = 0, gradient }: DerivedNumber): number | Withheld => {
    const slopes = gradient();
    const behind = [...common, ...own[unit]].filter((_, column) => slopes[column] !== 0);
    const uneven = behind.find(({ error }) => error === "stairs" || error === "rough");
    if (!slopes.every(Number.isFinite)) return "rough";
    return uneven?.error ?? assess((position) => directionAlong(position, slopes, unit)).error;
  };
  return {
    ...(derived.length > 0 && { derived: derived.map(errorOf) }),
    errors: all.map(({ error }) => error),
    offPeak: all.flatMap(({ isOffPeak }, place) => (isOffPeak ? [place] : [])),
    correlations: common.map((a) => common.map((b) => correlationOf(a, b))),
    ties: tiesOf(common, own),
    leaning: [common, ...own]
      .flatMap((block) =>
        block.map((one) => leanedOn(one, block === common ? common : [...common, ...block])),
      )
      .flatMap((column, place) => (column < 0 ? [] : [{ place, column }])),
  };
}

type Assessed = Omit<Judged, "parameter"> & { isUninformed?: true };

/** For any number, given how it changes along a position's axes. */
function assessorOf(curvature: Curvature): (along: (position: Position) => Direction) => Assessed {
  const { position, before } = curvature;
  const [vague, wasVague] = [vagueInformation(position), vagueInformation(before)];
  const [slope, stride, unknown] = [slopeOf(curvature), strideOf(position), uninformed(position)];
  return (along) => {
    const [direction, was] = [position, before].map(along);
    const judged = (error: Judged["error"]): Assessed => ({ direction, error });
    const length = lengthOf(direction);
    if (length === 0) return judged("held");
    const fromData = shareFromData(vague, direction);
    const isFlatInBoth = Math.max(fromData, shareFromData(wasVague, was)) < LEAST_FROM_DATA;
    if (
      curvature.isRepeat &&
      !isFlatInBoth &&
      Math.abs(length / lengthOf(was) - 1) > MOST_ERROR / 2
    ) {
      return judged("rough");
    }
    const { distance, noise } = slope(direction);
    const clear = Math.abs(distance) - 2 * noise;
    if (fromData < LEAST_FROM_DATA) {
      // A slope is not flat, though it may not curve.
      if (clear > OFF_PEAK.withheld) return judged("off-peak");
      const error = relativeError(curvature, direction);
      const isCarried = stride(direction) > (CARRIED * length) / lengthOf(along(unknown));
      if (isCarried && error > MOST_ERROR) return judged("noisy");
      const wasKnown = length > MOST_CHANGE * lengthOf(was) && shareFromData(wasVague, was) > 0.95;
      const isHidden = error > MOST_ERROR_IF_FLAT;
      return { ...judged(wasKnown || isHidden ? "noisy" : "flat"), isUninformed: true };
    }
    const error = relativeError(curvature, direction) / fromData;
    if (!(error <= MOST_ERROR) || lengthOf(was) > MOST_CHANGE * length) return judged("noisy");
    if (clear > OFF_PEAK.withheld) return judged("off-peak");
    return { ...judged(length / Math.sqrt(fromData)), isOffPeak: clear > OFF_PEAK.warned };
  };
}

function numberAt(
  { shared, units }: Position,
  column: number,
  unit: number,
): { parameter: Estimated; value: number } {
  const first = shared.values.length;
  const [block, index] = column < first ? [shared, column] : [units[unit], column - first];
  return { parameter: block.parameters[index], value: block.values[index] };
}

function shareFromData(vague: Arrow, direction: Direction): number {
  return 1 - informationAlong(vague, direction) / lengthOf(direction) ** 2;
}

/** Whether it has gone from its start range towards an edge that its domain has. */
function isOutside(parameter: Estimated, value: number): boolean {
  const [{ domain }, [floor, ceiling]] = [parameter, finiteStart(parameter)];
  return (
    domain !== "real" &&
    (value < floor - 1 || (kindOfDomain(domain) === "fraction" && value > ceiling + 1))
  );
}

function correlationOf(a: Judged, b: Judged): number {
  return overlap(a.direction, b.direction) / (lengthOf(a.direction) * lengthOf(b.direction) || 1);
}

/** The index of a barely known number that this one goes with, or -1. */
function leanedOn(one: Judged, others: Judged[]): number {
  if (typeof one.error !== "number") return -1;
  return others.findIndex((other) => {
    if (other === one || other.error === "held") return false;
    const tie = Math.abs(correlationOf(one, other));
    if (other.parameter.domain === "real") return other.error === "flat" && tie >= TIED.flat;
    // The quadratic has them go together on a log scale. If they do so on the natural one, the upper
    // end of the other's interval takes this one further.
    const reach = 2 * Math.min(lengthOf(other.direction), LEANING.mostError);
    return tie * (Math.expm1(reach) / reach - 1) >= LEANING.least;
  });
}

function tiesOf(common: Judged[], own: Judged[][]): Tie[] {
  const ties = new Map<string, Tie>();
  const isFlat = ({ error }: Judged): boolean => error === "flat" || error === "boundary";
  for (const [u, specific] of own.entries()) {
    const numbers = [...common, ...specific];
    for (let j = u > 0 ? common.length : 0; j < numbers.length; j++) {
      for (const [k, b] of numbers.slice(0, j).entries()) {
        const [a, correlation] = [numbers[j], correlationOf(numbers[j], b)];
        const areKnown = typeof a.error === "number" && typeof b.error === "number";
        const least = isFlat(a) && isFlat(b) ? TIED.flat : areKnown ? TIED.known : Infinity;
        if (Math.abs(correlation) < least || inOneSimplex(a.parameter, b.parameter)) continue;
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
