/**
 * Where a climb stands. A unit's likelihood depends only on the shared parameters and its own, so the
 * numbers fall into blocks: the shared one, and one for each unit.
 */

import { Matrix } from "ml-matrix";
import { type Estimated, simplexesOf } from "../../input/analysis/analysis.ts";
import { widthOf } from "../../input/analysis/walks.ts";
import type { Layout } from "../parameters/layout.ts";
import { boundsOf } from "../parameters/scales.ts";
import { sum } from "../../common/moments.ts";

/** The first axes are this share of each parameter's reach. The first round measures better ones. */
const FIRST_AXES = 0.1;

/** Among very many units, noise alone unsettles the axes of a few in every round. */
const UNSCALED_SHARE = 0.005;

export interface Block {
  parameters: Estimated[];
  /** On the estimation scale. */
  values: number[];
  /** A column to each free direction, one standard error long, and uncorrelated with the others. */
  axes: Matrix;
  /** The log-likelihood that the block is expected still to gain. */
  shortfall: number;
  /** What it may gain besides, along a ridge that goes on past the reach of a step. */
  beyond: number;
  /** Until its axes have found their length, the shortfall along them may look smaller than it is. */
  isScaled: boolean;
  /** How far along its axes the slopes are measured. */
  spacing: number;
}

export interface UnitBlock extends Block {
  /** How its own parameters follow along each of the shared axes. */
  coupling: Matrix;
  particles: number;
  /**
   * Variances at one particle: of the unit's slopes at a spacing of 1, summed over each block's axes, and of its
   * log-likelihood.
   */
  noise: { own: number; shared: number; height: number };
}

export interface Position {
  shared: Block;
  units: UnitBlock[];
}

/** On the estimation scale, how far a quadratic may be trusted along a parameter that the data say little about. */
export function reachOf(parameter: Estimated): number {
  return parameter.domain === "real" ? widthOf(parameter) / 4 : 1;
}

export function axesInReaches({ axes, parameters }: Block): Matrix {
  return axes.clone().divColumnVector(parameters.map(reachOf));
}

/** Only a `real` parameter's can be changed. */
export function withReach(parameter: Estimated, reach: number): Estimated {
  if (parameter.domain !== "real" || reach === reachOf(parameter)) return parameter;
  const middle = (parameter.start[0] + parameter.start[1]) / 2;
  return { ...parameter, start: [middle - 2 * reach, middle + 2 * reach] };
}

/** `point` is on the estimation scale. */
export function positionAt(
  { shared, specific, units }: Layout,
  point: Float64Array,
  particles: number,
): Position {
  const blockAt = (parameters: Estimated[], first: number, length: number): Block => {
    const values = [...point.subarray(first, first + parameters.length)];
    const free = freeColumns(parameters, values);
    const axes = Matrix.zeros(parameters.length, free.length);
    free.forEach((column, axis) => axes.set(column, axis, length * reachOf(parameters[column])));
    return {
      parameters,
      values,
      axes,
      shortfall: free.length > 0 ? Infinity : 0,
      beyond: 0,
      isScaled: free.length === 0,
      spacing: 1,
    };
  };
  const common = blockAt(shared, 0, FIRST_AXES / Math.sqrt(units.length));
  return {
    shared: common,
    units: units.map((_, u) => ({
      ...blockAt(specific, shared.length + u * specific.length, FIRST_AXES),
      coupling: Matrix.zeros(specific.length, common.axes.columns),
      particles,
      noise: { own: 0, shared: 0, height: 0 },
    })),
  };
}

/** A simplex has one direction fewer than it has members, a walk of 0 asks that a parameter stay, and a staircase has no slope. */
function freeColumns(parameters: Estimated[], values: number[]): number[] {
  const valueOf = (member: Estimated): number => values[parameters.indexOf(member)];
  const anchors = simplexesOf(parameters)
    .filter((members) => members.every(({ walk }) => walk > 0))
    .map((members) => members.reduce((a, b) => (valueOf(b) > valueOf(a) ? b : a)));
  return parameters.flatMap((parameter, column) =>
    parameter.walk > 0 && !parameter.isEventTime && !anchors.includes(parameter) ? [column] : [],
  );
}

/** At other values, where nothing is known of its distance to the top. */
export function afresh<Own extends Block>(block: Own, values: number[]): Own {
  return {
    ...block,
    values,
    shortfall: block.axes.columns > 0 ? Infinity : 0,
    beyond: 0,
    spacing: 1,
  };
}

export function pointOf({ shared, units }: Position): Float64Array {
  return Float64Array.from([shared, ...units].flatMap(({ values }) => values));
}

export function shortfallOf({ shared, units }: Position): number {
  return sum([shared, ...units].map(({ shortfall }) => shortfall));
}

/** The shortfall, with whatever lies along ridges. */
export function promiseOf(position: Position): number {
  return (
    shortfallOf(position) + sum([position.shared, ...position.units].map(({ beyond }) => beyond))
  );
}

/** Whether the shortfall can be believed. */
export function isMeasured({ shared, units }: Position): boolean {
  return (
    shared.isScaled &&
    units.filter(({ isScaled }) => !isScaled).length <= UNSCALED_SHARE * units.length
  );
}

export function isWithin(position: Position, tolerance: number): boolean {
  return promiseOf(position) <= tolerance && isMeasured(position);
}

/** A block's values, `times` a `step` further on. */
export function moved({ parameters, values }: Block, step: number[], times = 1): number[] {
  return values.map((value, column) => {
    const [low, high] = boundsOf(parameters[column].domain);
    return Math.min(Math.max(value + times * step[column], low), high);
  });
}

export function times(matrix: Matrix, vector: number[]): number[] {
  return Array.from({ length: matrix.rows }, (_, row) =>
    sum(vector.map((value, column) => matrix.get(row, column) * value)),
  );
}
