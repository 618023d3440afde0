import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { sum } from "../../common/moments.ts";

export function tabulate(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number,
): Matrix {
  const matrix = Matrix.zeros(rows, columns);
  return matrix.apply((row, column) => matrix.set(row, column, entry(row, column)));
}

/** Of a symmetric matrix, with the values rising. */
export function eigenOf(matrix: Matrix): { vectors: Matrix; values: number[] } {
  if (matrix.rows < 2) return { vectors: Matrix.eye(matrix.rows), values: matrix.diag() };
  const found = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return { vectors: found.eigenvectorMatrix, values: found.realEigenvalues };
}

export function dot(a: number[], b: number[]): number {
  return sum(a.map((value, index) => value * b[index]));
}

export function times(matrix: Matrix, vector: number[]): number[] {
  return matrix.to2DArray().map((row) => dot(row, vector));
}

/** Aᵀ M B */
export function between(a: Matrix, middle: Matrix, b = a): Matrix {
  return a.transpose().mmul(middle).mmul(b);
}

/** Entry by entry. Variances are carried through a linear map by the squares of its entries. */
export function squared(matrix: Matrix): Matrix {
  return Matrix.mul(matrix, matrix);
}

/** The symmetric square root, with no eigenvalue taken as less than `least`. */
export function rootOfMatrix(matrix: Matrix, least: number): Matrix {
  const { vectors, values } = eigenOf(matrix);
  const roots = values.map((value) => Math.sqrt(Math.max(value, least)));
  return between(vectors.transpose(), Matrix.diag(roots));
}

/** Columns at right angles to a vector and to each other. */
export function acrossFrom(vector: number[]): Matrix {
  const { length } = vector;
  const { vectors } = eigenOf(tabulate(length, length, (j, k) => vector[j] * vector[k]));
  return tabulate(length, length - 1, (j, k) => vectors.get(j, k));
}
