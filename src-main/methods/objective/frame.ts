/**
 * The coordinates in which an objective is measured. A unit depends only on the shared parameters and its own,
 * so they come in blocks, and everything takes time in proportion to the units.
 */

import { Matrix } from "ml-matrix";
import { sum, within } from "../../common/moments.ts";
import { type Estimated, simplexesOf } from "../../input/analysis/analysis.ts";
import { widthOf } from "../../input/analysis/walks.ts";
import { type Layout, parametersOfPoint, placeIn, valuesInUnit } from "../parameters/layout.ts";
import { boundsOf } from "../parameters/scales.ts";
import { TUNING } from "../tuning.ts";
import { eigenOf, tabulate, times } from "./matrices.ts";

/**
 * A column to each free direction, on the estimation scale. Once they have been measured, each is one standard
 * error long and uncorrelated with the others. Along a shared one, a unit's own follow by its `coupling`.
 */
export interface Frame {
  shared: Matrix;
  units: { axes: Matrix; coupling: Matrix }[];
}

/** How a number changes along the shared axes, and along one unit's. Its length is the standard error. */
export interface Direction {
  shared: number[];
  own: number[];
}

/** A frame as plain numbers, row after row. Projects store it. */
export interface StoredFrame {
  shared: { axes: number[] };
  units: { axes: number[]; coupling: number[] }[];
}

export function storeFrame({ shared, units }: Frame): StoredFrame {
  return {
    shared: { axes: shared.to1DArray() },
    units: units.map((one) => ({ axes: one.axes.to1DArray(), coupling: one.coupling.to1DArray() })),
  };
}

export function restoreFrame({ shared, specific }: Layout, stored: StoredFrame): Frame {
  const matrixOf = (
    rows: number,
    entries: number[],
    columns = entries.length / rows || 0,
  ): Matrix => Matrix.from1DArray(rows, columns, entries);
  const common = matrixOf(shared.length, stored.shared.axes);
  return {
    shared: common,
    units: stored.units.map(({ axes, coupling }) => ({
      axes: matrixOf(specific.length, axes),
      coupling: matrixOf(specific.length, coupling, common.columns),
    })),
  };
}

/**
 * A change that is neither small nor large: 1 on a log or logit scale. A `real` parameter has only its start range
 * to go by, which is widened to hold its value, and counts `realTimes` over.
 */
export function scaleOf(parameter: Estimated, value: number, realTimes = 1): number {
  const { domain, start } = parameter;
  if (domain !== "real") return 1;
  const width = Math.max(widthOf(parameter), Math.abs(2 * value - start[0] - start[1]));
  return realTimes * TUNING.frame.realScale * width;
}

/** For each number of a point. */
export function scalesAt(layout: Layout, point: Float64Array, realTimes = 1): Float64Array {
  const parameters = parametersOfPoint(layout);
  return point.map((value, place) => scaleOf(parameters[place], value, realTimes));
}

/** In scales, how far each of a unit's points is from the first. */
export function distancesOf({ columns }: Layout, points: number[][]): number[] {
  const [first] = points;
  const scales = columns.map((parameter, j) => scaleOf(parameter, first[j]));
  const changeTo = (point: number[]): number[] => point.map((value, j) => value - first[j]);
  return points.map((point) => furthest(changeTo(point), scales));
}

/** Along each free parameter alone, until something better has been measured. */
export function firstFrame(layout: Layout, point: Float64Array): Frame {
  const scales = scalesAt(layout, point);
  const axesOf = (parameters: Estimated[], first: number, length: number): Matrix => {
    const free = freeColumns(parameters, point.subarray(first));
    const axes = Matrix.zeros(parameters.length, free.length);
    free.forEach((row, axis) => axes.set(row, axis, length * scales[first + row]));
    return axes;
  };
  const { specific, units } = layout;
  const shared = axesOf(layout.shared, 0, TUNING.frame.firstAxes / Math.sqrt(units.length));
  return {
    shared,
    units: units.map((_, u) => ({
      axes: axesOf(specific, placeIn(layout, shared.rows, u), TUNING.frame.firstAxes),
      coupling: Matrix.zeros(specific.length, shared.columns),
    })),
  };
}

/** A simplex has one direction fewer than it has members, a walk of 0 asks that a parameter stay, and an event's time has no slope. */
function freeColumns(parameters: Estimated[], values: Float64Array): number[] {
  const valueOf = (member: Estimated): number => values[parameters.indexOf(member)];
  const anchors = simplexesOf(parameters)
    .filter((members) => members.every(({ walk }) => walk > 0))
    .map((members) => members.reduce((a, b) => (valueOf(b) > valueOf(a) ? b : a)));
  return parameters.flatMap((parameter, column) =>
    parameter.walk > 0 && !parameter.isEventTime && !anchors.includes(parameter) ? [column] : [],
  );
}

/** A unit's columns, moved, and kept inside their domains. */
export function movedInUnit({ columns }: Layout, values: number[], change: number[]): number[] {
  return values.map((value, j) => within(value + change[j], ...boundsOf(columns[j].domain)));
}

/** The same for a whole point. */
export function moved(layout: Layout, point: Float64Array, change: number[]): Float64Array {
  const parameters = parametersOfPoint(layout);
  return point.map((value, j) => within(value + change[j], ...boundsOf(parameters[j].domain)));
}

/** The change in a whole point from a step along the shared axes. */
export function sharedChange({ shared, units }: Frame, along: number[]): number[] {
  return [...times(shared, along), ...units.flatMap(({ coupling }) => times(coupling, along))];
}

/** The largest of some changes, in the `scales` of their numbers. */
export function furthest(change: number[], scales: ArrayLike<number>): number {
  return change.reduce((most, value, j) => Math.max(most, Math.abs(value) / scales[j]), 0);
}

/** The information along some axes if each of their numbers were known to within its width, and no better. */
export function dampingOf(axes: Matrix, widths: Float64Array): Matrix {
  const inWidths = tabulate(axes.rows, axes.columns, (row, j) => axes.get(row, j) / widths[row]);
  return inWidths.transpose().mmul(inWidths);
}

/** The axes that are left of one standard error's length once some information is `added` along them. */
export function withInformation(axes: Matrix, added: Matrix): Matrix {
  const { vectors, values } = eigenOf(Matrix.eye(axes.columns).add(added));
  return axes.mmul(vectors).mmul(Matrix.diag(values.map((value) => Math.abs(value) ** -0.5)));
}

/** How a unit's columns change along each shared axis, and then along each of its own. */
export function axesInUnit({ shared, units }: Frame, unit: number): number[][] {
  const { axes, coupling } = units[unit];
  const still = Array<number>(shared.rows).fill(0);
  return [
    ...Array.from({ length: shared.columns }, (_, j) => [
      ...shared.getColumn(j),
      ...coupling.getColumn(j),
    ]),
    ...Array.from({ length: axes.columns }, (_, j) => [...still, ...axes.getColumn(j)]),
  ];
}

/** Of a function of one unit's columns, from its slope along each. */
export function directionAlong({ shared, units }: Frame, slope: number[], unit = 0): Direction {
  const [common, own] = [slope.slice(0, shared.rows), slope.slice(shared.rows)];
  const following = times(units[unit].coupling.transpose(), own);
  return {
    shared: times(shared.transpose(), common).map((value, axis) => value + following[axis]),
    own: times(units[unit].axes.transpose(), own),
  };
}

/** The slope of one number on its own scale. A share's logit is its log less the log of the other members' total. */
export function slopeOfNumber(
  layout: Layout,
  point: Float64Array,
  column: number,
  unit = 0,
): number[] {
  const { simplex } = layout.columns[column];
  const shares = valuesInUnit(layout, point, unit).map((value, other) =>
    other !== column && simplex?.includes(layout.columns[other].name) ? Math.exp(value) : 0,
  );
  const total = sum(shares) || 1;
  return shares.map((share, other) => (other === column ? 1 : -share / total));
}

export function lengthOf({ shared, own }: Direction): number {
  return Math.hypot(...shared, ...own);
}

/** With no axes in the other blocks. The shared one is the first. */
export function only({ shared, units }: Frame, isActive: boolean[]): Frame {
  const kept = (axes: Matrix, block: number): Matrix =>
    isActive[block] ? axes : Matrix.zeros(axes.rows, 0);
  return {
    shared: kept(shared, 0),
    units: units.map((one, u) => ({
      axes: kept(one.axes, u + 1),
      coupling: kept(one.coupling, 0),
    })),
  };
}

export function withoutShared(frame: Frame): Frame {
  return only(frame, [false, ...frame.units.map(() => true)]);
}
