/**
 * Iterated Bayes maps for Gaussian likelihoods, where every step has a closed form. The parameters
 * are in the order (φ, ψ₁, …, ψᵤ): the shared one, then each unit's own.
 */

import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix, solve } from "ml-matrix";
import { sum } from "../../src-main/common/moments.ts";

export interface Gaussian {
  mean: number[];
  covariance: Matrix;
}

/** A unit's likelihood, as a function of the shared parameter and its own. */
export interface UnitLikelihood {
  peak: [number, number];
  precision: [[number, number], [number, number]];
}

export interface BayesMap {
  /** What follows unit u's update. Without it, the map is data cloning. */
  marginalize?: (belief: Gaussian, u: number) => Gaussian;
  /** The variance of the independent noise that each parameter gets before each unit's update. */
  noise?: (iteration: number) => number;
}

/** The paper's example: a likelihood with unit variances and correlation `rho`. */
export function correlatedUnit(rho: number, peak: [number, number]): UnitLikelihood {
  const scale = 1 / (1 - rho ** 2);
  return {
    peak,
    precision: [
      [scale, -rho * scale],
      [-rho * scale, scale],
    ],
  };
}

/** Bayes's rule for data that amount to one reading of some parameters, with a Gaussian error. */
export function condition(
  { mean, covariance }: Gaussian,
  places: number[],
  reading: Gaussian,
): Gaussian {
  const cross = covariance.subMatrixColumn(places);
  const gain = cross.mmul(inverse(cross.subMatrixRow(places).add(reading.covariance)));
  const surprise = places.map((place, index) => reading.mean[index] - mean[place]);
  const shift = gain.mmul(Matrix.columnVector(surprise));
  const remaining = Matrix.sub(covariance, gain.mmul(cross.transpose()));
  return {
    mean: mean.map((value, place) => value + shift.get(place, 0)),
    // Rounding breaks the symmetry, and repeated updates would magnify that.
    covariance: Matrix.add(remaining, remaining.transpose()).div(2),
  };
}

/** Adds independent noise with these variances. */
export function perturb({ mean, covariance }: Gaussian, variances: number[]): Gaussian {
  return { mean, covariance: Matrix.diag(variances).add(covariance) };
}

/** Makes all the parameters independent, as the proof of Theorem 2 and the first figure do. */
export function marginalizeAll({ mean, covariance }: Gaussian): Gaussian {
  return { mean, covariance: Matrix.diag(covariance.diag()) };
}

/** Parts (φ, ψᵤ) from the rest but not from each other, as the paper's defining equation does. */
export function marginalizeOthers({ mean, covariance }: Gaussian, u: number): Gaussian {
  const isVisited = (place: number): boolean => placesOf(u).includes(place);
  const rows = covariance
    .to2DArray()
    .map((row, i) => row.map((value, j) => (isVisited(i) === isVisited(j) ? value : 0)));
  return { mean, covariance: new Matrix(rows) };
}

/** The prior, then the distribution after each pass over the units. */
export function iterate(
  prior: Gaussian,
  units: UnitLikelihood[],
  { marginalize, noise }: BayesMap,
  iterations: number,
): Gaussian[] {
  const readings = units.map(asGaussian);
  const beliefs = [prior];
  let belief = prior;
  for (let m = 1; m <= iterations; m++) {
    const variances = prior.mean.map(() => noise?.(m) ?? 0);
    for (const [u, reading] of readings.entries()) {
      belief = condition(perturb(belief, variances), placesOf(u), reading);
      if (marginalize) belief = marginalize(belief, u);
    }
    beliefs.push(belief);
  }
  return beliefs;
}

export function asGaussian({ peak, precision }: UnitLikelihood): Gaussian {
  return { mean: peak, covariance: inverse(new Matrix(precision)) };
}

/** Where the product of the units' likelihoods is highest. They need not agree on φ. */
export function maximum(units: UnitLikelihood[]): number[] {
  const pull = Matrix.zeros(units.length + 1, 1);
  for (const [u, unit] of units.entries()) {
    const peak = Matrix.columnVector([unit.peak[0], ...units.map(() => unit.peak[1])]);
    pull.add(embeddedPrecision(units, u).mmul(peak));
  }
  return solve(panelPrecision(units), pull).to1DArray();
}

/** The condition of Theorem 2. It is sufficient for convergence, but not necessary. */
export function meetsCondition(units: UnitLikelihood[]): boolean {
  const total = sum(units.map(({ precision }) => precision[0][0]));
  return units.every(
    ({ precision: [[shared, cross], [, own]] }) =>
      cross ** 2 < (4 * shared * own ** 2 * total) / (own + total) ** 2,
  );
}

/**
 * The r for which the marginalized map's error falls as m^-r. With Λ the panel's precision and D its
 * diagonal, the precision after m passes is near mD, so a pass multiplies the error by about
 * I - D⁻¹Λ/m. The slowest direction is that of the least eigenvalue of D⁻¹Λ, which is positive
 * whether or not the condition is met.
 */
export function marginalizedRate(units: UnitLikelihood[]): number {
  const precision = panelPrecision(units);
  const scale = Matrix.diag(precision.diag().map((value) => value ** -0.5));
  const scaled = scale.mmul(precision).mmul(scale);
  return Math.min(
    ...new EigenvalueDecomposition(scaled, { assumeSymmetric: true }).realEigenvalues,
  );
}

export function distance(from: number[], to: number[]): number {
  return Math.hypot(...from.map((value, place) => value - to[place]));
}

/** Carries a pair of independent standard normals to a draw from a Gaussian in two dimensions. */
export function fromStandard({ mean, covariance }: Gaussian, pair: number[]): [number, number] {
  const root = new CholeskyDecomposition(covariance).lowerTriangularMatrix;
  const [x, y] = root.mmul(Matrix.columnVector(pair)).to1DArray();
  return [mean[0] + x, mean[1] + y];
}

/** The closed curve around 95% of a Gaussian in two dimensions. */
export function ellipse(gaussian: Gaussian): { x: number; y: number }[] {
  const [radius, sides] = [Math.sqrt(-2 * Math.log(0.05)), 60];
  return Array.from({ length: sides + 1 }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / sides;
    const [x, y] = fromStandard(gaussian, [radius * Math.cos(angle), radius * Math.sin(angle)]);
    return { x, y };
  });
}

function placesOf(u: number): number[] {
  return [0, u + 1];
}

/** Unit u's precision, with zeros for the parameters that it says nothing of. */
function embeddedPrecision(units: UnitLikelihood[], u: number): Matrix {
  const picker = Matrix.eye(units.length + 1).subMatrixRow(placesOf(u));
  return picker.transpose().mmul(new Matrix(units[u].precision)).mmul(picker);
}

function panelPrecision(units: UnitLikelihood[]): Matrix {
  return units.map((_, u) => embeddedPrecision(units, u)).reduce((total, next) => total.add(next));
}
