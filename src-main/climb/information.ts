/**
 * From the units' slopes to new axes, along which the information is the identity. The panel's information
 * has the shape of an arrow, so this costs time in proportion to the units.
 */

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { mean, sum } from "../statistics/moments.ts";
import { type Block, type Position, reachOf, times } from "./position.ts";
import type { Active, Slopes } from "./slopes.ts";

/** An axis grows by at most this much in a round. */
const MOST_GROWTH = 3;

/** Axes that change by no more have found their length. Slopes along much longer ones mean little. */
const STEADY = { shortest: 1 / 3, longest: 1.5 };

/** In standard errors. Within this, a second difference does not contradict the products of scores. */
const LEEWAY = 1.5;

/** A block's gradient along its new axes. It is also the Newton step. */
export interface Ascent {
  gradient: number[];
  /** Summed over the axes. */
  variance: number;
}

export interface Ascents {
  shared?: Ascent;
  units: (Ascent | undefined)[];
}

/** Turns the axes of the active blocks, and gives their gradients. */
export function whiten(
  { shared, units }: Position,
  active: Active,
  slopes: (Slopes | undefined)[],
): Ascents {
  const p = active.shared ? shared.axes.columns : 0;
  const common = addUp(slopes.flatMap((own) => (own && p > 0 ? [part(own, 0, p)] : [])));
  const whole = common && informationOf(common, shared);
  const gradient = [...(common?.gradient ?? [])];

  const ascents = units.map((unit, u) => {
    const measured = slopes[u];
    if (!measured || !active.units[u]) return undefined;
    const own = part(measured, p, measured.gradient.length);
    const { matrix, scales, weight } = informationOf(own, unit);
    const root = whiteningOf(unit, matrix);
    const ascent = ascentOf(root, own.gradient, own.gradientVariance);
    unit.axes = unit.axes.mmul(root);
    if (!whole) return ascent;
    const cross = root.mmul(
      new Matrix(
        scales.map((scale, row) =>
          whole.scales.map(
            (other, column) => weight * scale * other * measured.products[p + row][column],
          ),
        ),
      ),
    );
    // What the unit's own parameters can make up for tells nothing about the shared ones.
    whole.matrix.sub(cross.transpose().mmul(cross));
    times(cross.transpose(), ascent.gradient).forEach((value, axis) => (gradient[axis] -= value));
    unit.coupling = Matrix.sub(unit.coupling, unit.axes.mmul(cross));
    return ascent;
  });
  if (!common || !whole) return { units: ascents };

  const root = whiteningOf(shared, whole.matrix);
  shared.axes = shared.axes.mmul(root);
  for (const unit of units) unit.coupling = unit.coupling.mmul(root);
  return { shared: ascentOf(root, gradient, common.gradientVariance), units: ascents };
}

/**
 * Products of scores are precise, but they are the information only for a model that fits, and only where many
 * observations bear on a direction. So they give the correlations, and second differences check their scale.
 */
function informationOf(
  slopes: Slopes,
  block: Block,
): { matrix: Matrix; scales: number[]; weight: number } {
  const { products, curvature, curvatureVariance, productVariance } = slopes;
  const diagonal = curvature.map((bend, axis) => {
    const leeway = LEEWAY * Math.sqrt(curvatureVariance[axis]);
    return Math.max(Math.min(Math.max(products[axis][axis], bend - leeway), bend + leeway), 0);
  });
  const scales = diagonal.map((value, axis) =>
    value > 0 ? Math.sqrt(value / Math.max(products[axis][axis], value)) : 0,
  );
  // Noisy measurements count for less against the axes as they were.
  const weight = 1 / (1 + (4 * sum(productVariance)) / Math.max(mean(diagonal), 1) ** 2);
  const measured = new Matrix(
    products.map((row, j) =>
      row.map((value, k) => (j === k ? diagonal[j] : value * scales[j] * scales[k])),
    ),
  );
  const inReaches = block.axes.clone().divColumnVector(block.parameters.map(reachOf));
  const matrix = measured
    .add(inReaches.transpose().mmul(inReaches))
    .mul(weight)
    .add(Matrix.eye(diagonal.length).mul(1 - weight));
  return { matrix, scales, weight };
}

/** The inverse root of a block's information. */
function whiteningOf(block: Block, matrix: Matrix): Matrix {
  const { eigenvectorMatrix: vectors, realEigenvalues } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const lengths = realEigenvalues.map(
    (value) => 1 / Math.sqrt(Math.max(Math.abs(value), MOST_GROWTH ** -2)),
  );
  block.isScaled =
    (block.isScaled || Math.max(...lengths) < STEADY.longest) &&
    Math.min(...lengths) > STEADY.shortest;
  return vectors.clone().mulRowVector(lengths).mmul(vectors.transpose());
}

function ascentOf(root: Matrix, gradient: number[], variances: number[]): Ascent {
  return {
    gradient: times(root, gradient),
    variance: sum(times(Matrix.mul(root, root), variances)),
  };
}

function part(slopes: Slopes, from: number, to: number): Slopes {
  return {
    ...slopes,
    gradient: slopes.gradient.slice(from, to),
    gradientVariance: slopes.gradientVariance.slice(from, to),
    curvature: slopes.curvature.slice(from, to),
    curvatureVariance: slopes.curvatureVariance.slice(from, to),
    products: slopes.products.slice(from, to).map((row) => row.slice(from, to)),
    productVariance: slopes.productVariance.slice(from, to),
  };
}

function addUp(all: Slopes[]): Slopes | undefined {
  const plus = (a: number[], b: number[]): number[] => a.map((value, index) => value + b[index]);
  if (all.length === 0) return undefined;
  return all.reduce((a, b) => ({
    loglik: a.loglik + b.loglik,
    variance: a.variance + b.variance,
    gradient: plus(a.gradient, b.gradient),
    gradientVariance: plus(a.gradientVariance, b.gradientVariance),
    curvature: plus(a.curvature, b.curvature),
    curvatureVariance: plus(a.curvatureVariance, b.curvatureVariance),
    products: a.products.map((row, index) => plus(row, b.products[index])),
    productVariance: plus(a.productVariance, b.productVariance),
  }));
}
