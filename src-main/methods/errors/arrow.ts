/**
 * A panel's information has the shape of an arrow, since no unit's likelihood depends on another's own
 * parameters. Everything here takes time in proportion to the units.
 */

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { times } from "../climb/position.ts";
import { sum } from "../../common/moments.ts";

export interface Arrow {
  shared: Matrix;
  /** `cross` has a row for each of the unit's own axes, and a column for each shared one. */
  units: { own: Matrix; cross: Matrix }[];
}

/** New axes in terms of old ones. Along a shared axis, each unit's own follow by its `coupling`. */
export interface Frame {
  shared: { axes: Matrix };
  units: { axes: Matrix; coupling: Matrix }[];
}

/** Along the shared axes, and along one unit's. */
export interface Direction {
  shared: number[];
  own: number[];
  unit: number;
}

export function combine(
  a: Arrow,
  b: Arrow,
  entry: (a: number, b: number, isDiagonal: boolean, isCross: boolean) => number,
): Arrow {
  const both = (first: Matrix, second: Matrix, isCross = false): Matrix =>
    tabulate(first.rows, first.columns, (j, k) =>
      entry(first.get(j, k), second.get(j, k), j === k && !isCross, isCross),
    );
  return {
    shared: both(a.shared, b.shared),
    units: a.units.map(({ own, cross }, u) => ({
      own: both(own, b.units[u].own),
      cross: both(cross, b.units[u].cross, true),
    })),
  };
}

export function plus(a: Arrow, b: Arrow): Arrow {
  return combine(a, b, (first, second) => first + second);
}

export function withDiagonal(arrow: Arrow, added: number): Arrow {
  return combine(arrow, arrow, (value, _, isDiagonal) => value + (isDiagonal ? added : 0));
}

export function tabulate(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number,
): Matrix {
  const matrix = Matrix.zeros(rows, columns);
  return matrix.apply((row, column) => matrix.set(row, column, entry(row, column)));
}

export function inFrame(arrow: Arrow, frame: Frame): Arrow {
  const { axes: common } = frame.shared;
  const shared = common.transpose().mmul(arrow.shared).mmul(common);
  const units = arrow.units.map(({ own, cross }, u) => {
    const { axes, coupling } = frame.units[u];
    const across = cross.mmul(common);
    const followed = own.mmul(coupling).add(across);
    shared.add(coupling.transpose().mmul(followed)).add(across.transpose().mmul(coupling));
    return { own: axes.transpose().mmul(own).mmul(axes), cross: axes.transpose().mmul(followed) };
  });
  return { shared, units };
}

/** `frame`, with its axes turned by `turn`. All else in it is kept. */
export function turned<Own extends Frame>(frame: Own, turn: Frame): Own {
  return {
    ...frame,
    shared: { ...frame.shared, axes: frame.shared.axes.mmul(turn.shared.axes) },
    units: frame.units.map((unit, u) => ({
      ...unit,
      axes: unit.axes.mmul(turn.units[u].axes),
      coupling: unit.coupling.mmul(turn.shared.axes).add(unit.axes.mmul(turn.units[u].coupling)),
    })),
  };
}

export function eigenOf(matrix: Matrix): { vectors: Matrix; values: number[] } {
  if (matrix.isEmpty()) return { vectors: matrix, values: [] };
  const found = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return { vectors: found.eigenvectorMatrix, values: found.realEigenvalues };
}

/** The axes along which `information` is the identity. No direction is taken to have less than `least` gives it. */
export function whitening(information: Arrow, least: Arrow): Frame {
  const rootOf = (matrix: Matrix, floor: Matrix): { root: Matrix; measured: Matrix } => {
    const { vectors, values } = eigenOf(matrix);
    const floors = values.map((_, axis) => quadratic(floor, vectors.getColumn(axis)));
    const scaled = (length: (value: number, floor: number) => number): Matrix =>
      tabulate(
        vectors.rows,
        vectors.columns,
        (row, axis) => vectors.get(row, axis) * length(values[axis], floors[axis]),
      );
    return {
      root: scaled((value, floor) => Math.max(value, floor) ** -0.5),
      measured: scaled((value, floor) => (value < floor / 2 ? 0 : Math.max(value, floor) ** -0.5)),
    };
  };
  const rest = information.shared.clone();
  const units = information.units.map(({ own, cross }, u) => {
    const { root, measured } = rootOf(own, least.units[u].own);
    // What the unit's own parameters can make up for tells nothing about the shared ones.
    const madeUp = measured.transpose().mmul(cross);
    rest.sub(madeUp.transpose().mmul(madeUp));
    return { axes: root, following: root.mmul(madeUp).neg() };
  });
  const { root } = rootOf(rest, least.shared);
  return {
    shared: { axes: root },
    units: units.map(({ axes, following }) => ({ axes, coupling: following.mmul(root) })),
  };
}

export function dot(a: number[], b: number[]): number {
  return sum(a.map((value, index) => value * b[index]));
}

function quadratic(matrix: Matrix, vector: number[]): number {
  return dot(vector, times(matrix, vector));
}

export function informationAlong(arrow: Arrow, { shared, own, unit }: Direction): number {
  const { own: within, cross } = arrow.units[unit];
  const common = quadratic(arrow.shared, shared);
  if (own.length === 0) return common;
  return common + quadratic(within, own) + 2 * dot(own, times(cross, shared));
}

/** Of two directions in one unit, or of a shared one and any other. */
export function overlap(a: Direction, b: Direction): number {
  const isInOneUnit = a.own.length > 0 && b.own.length > 0;
  return dot(a.shared, b.shared) + (isInOneUnit ? dot(a.own, b.own) : 0);
}
