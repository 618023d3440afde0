/** Means and covariances over simulated units. A matrix has a row to each unit. */

import { Matrix, pseudoInverse } from "ml-matrix";

/** What was found in one panel, beside scores whose mean is known to be 0. */
export interface Sample {
  found: Matrix;
  controls: Matrix;
}

export function fromRows(rows: number[][]): Matrix {
  return Matrix.from1DArray(rows.length, rows[0].length, rows.flat());
}

/** Within panels, since each may have been simulated from another point. */
export function covarianceOf(pairs: [Matrix, Matrix][]): Matrix {
  const freedom = pairs.reduce((total, [{ rows }]) => total + rows - 1, 0);
  return pairs
    .map(([a, b]) => a.clone().center("column").transpose().mmul(b))
    .reduce((a, b) => a.add(b))
    .div(freedom);
}

/** Of what was found, on the controls. With too few units, it would add more noise than it took out, and is 0. */
export function regressionOf(samples: Sample[]): { slopes: Matrix; residualVariance: Matrix } {
  const of = (a: keyof Sample, b: keyof Sample): Matrix =>
    covarianceOf(samples.map((one) => [one[a], one[b]]));
  const [cross, total] = [of("found", "controls"), of("found", "found")];
  const freedom = samples.length * (samples[0].found.rows - 1);
  if (cross.columns === 0 || freedom <= 3 * cross.columns) {
    return { slopes: Matrix.zeros(cross.rows, cross.columns), residualVariance: total };
  }
  const slopes = cross.mmul(pseudoInverse(of("controls", "controls"), 1e-12));
  const overfit = (freedom / (freedom - cross.columns)) ** 2;
  return { slopes, residualVariance: total.sub(slopes.mmul(cross.transpose())).mul(overfit) };
}

/** What was found, less what the controls show to be luck. */
export function controlled({ found, controls }: Sample, slopes: Matrix): Matrix {
  return Matrix.sub(found, controls.mmul(slopes.transpose()));
}
