/** From a measurement to a new frame, along which the information is the identity. */

import { Matrix } from "ml-matrix";
import { sum } from "../../common/moments.ts";
import { TUNING } from "../tuning.ts";
import { dampingOf, type Frame } from "./frame.ts";
import { trustIn } from "./halves.ts";
import { between, dot, eigenOf, squared, tabulate, times } from "./matrices.ts";
import type { Block, Measurement, Noisy } from "./measure.ts";

/** What is known along one of the new axes. */
export interface Axis {
  gradient: number;
  gradientVariance: number;
  /** The share of the information along it that comes from the widths, and not from the objective. */
  damping: number;
  /** The Monte Carlo error of that information. */
  error: number;
  /** Its length in the axes that were measured. */
  growth: number;
  /** Its direction in them, and its row of the `turns`. */
  along: number[];
  turns: number[];
  /** A step z loses z⁴ times so many log units by leaving a curved ridge. */
  fall: number;
}

export interface Quadratic {
  frame: Frame;
  /** The shared block's axes, and then each unit's. */
  blocks: Axis[][];
}

/**
 * Information is added as if each number were known to within its width, so that a flat direction has a finite
 * axis. `doubt` is the variance, about 1, of the information along the axes that were measured.
 */
export function whiten(
  frame: Frame,
  measurement: Measurement,
  widths: Float64Array,
  doubt: number,
): Quadratic {
  const square = (matrix: Matrix, other = matrix): Matrix => matrix.transpose().mmul(other);
  const { gradient, information } = measurement.shared;
  const rest = {
    ...measurement.shared,
    gradient: { value: [...gradient.value], variance: [...gradient.variance] },
    information: { value: information.value.clone(), variance: information.variance.clone() },
  };

  const units = frame.units.map(({ axes, coupling }, u) => {
    const measured = measurement.units[u];
    const first = frame.shared.rows + u * axes.rows;
    const { root, block } = whitenBlock(measured, dampingOf(axes, widths.subarray(first)), doubt);
    const cross = square(root, measured.cross.value);
    const noise = square(squared(root), measured.cross.variance);
    const usual = TUNING.frame.doubt / (root.columns * frame.units.length);
    const believed = tabulate(cross.rows, cross.columns, (j, k) =>
      trustIn(cross.get(j, k), usual, noise.get(j, k)),
    ).mul(cross);
    // What the unit's own parameters can make up for tells nothing about the shared ones. Noise inflates that square.
    const inflation = Matrix.diag(noise.transpose().to2DArray().map(sum));
    const mixed = square(squared(believed), noise);
    const spread = square(noise).add(mixed).add(mixed.transpose());
    rest.information.value.sub(square(cross)).add(inflation);
    rest.information.variance.add(spread).add(Matrix.diag(spread.diag()));
    for (const [j, { gradient: slope, gradientVariance }] of block.entries()) {
      for (const [k, follows] of believed.getRow(j).entries()) {
        rest.gradient.value[k] -= follows * slope;
        rest.gradient.variance[k] += follows ** 2 * gradientVariance;
      }
    }
    const own = axes.mmul(root);
    const turned = { axes: own, coupling: Matrix.sub(coupling, own.mmul(believed)) };
    return { ...turned, block };
  });

  const { root, block } = whitenBlock(rest, dampingOf(frame.shared, widths), doubt);
  return {
    frame: {
      shared: frame.shared.mmul(root),
      units: units.map(({ axes, coupling }) => ({ axes, coupling: coupling.mmul(root) })),
    },
    blocks: [block, ...units.map((unit) => unit.block)],
  };
}

/** The new axes are uncorrelated in the damping too, so that a flat direction is an axis of its own. */
function whitenBlock(
  { gradient, information, turns, falls }: Block,
  damping: Matrix,
  doubt: number,
): { root: Matrix; block: Axis[] } {
  const { variance } = information;
  const errorAlong = (axis: number[]): number => {
    const squares = axis.map((x) => x * x);
    const diagonal = sum(squares.map((square, j) => square ** 2 * variance.get(j, j)));
    return Math.sqrt(2 * dot(squares, times(variance, squares)) - diagonal);
  };
  // Information is never taken to be less than its own error, so noise cannot pass for flatness.
  const atLeast = (value: number, error: number): number =>
    Math.max(Math.abs(value), (error ** -2 + 1 / doubt) ** -0.5);
  const believed = believe(information, damping, doubt);
  for (const [j, value] of believed.diag().entries()) {
    believed.set(j, j, atLeast(value, Math.sqrt(variance.get(j, j))));
  }
  const { vectors, values } = eigenOf(Matrix.add(believed, damping));
  const lengths = values.map((value, axis) => {
    const along = vectors.getColumn(axis);
    const damped = dot(along, times(damping, along));
    return (damped + atLeast(value - damped, errorAlong(along))) ** -0.5;
  });
  const unturned = vectors.mmul(Matrix.diag(lengths));
  const oriented = eigenOf(between(unturned, damping));
  const root = unturned.mmul(oriented.vectors);
  const block = oriented.values.map((damped, axis): Axis => {
    const along = root.getColumn(axis);
    return {
      gradient: dot(along, gradient.value),
      gradientVariance: sum(along.map((x, j) => x * x * gradient.variance[j])),
      damping: Math.min(damped, 1),
      error: errorAlong(along),
      growth: Math.hypot(...along),
      along,
      turns: times(turns.transpose(), along),
      fall: sum(along.map((x, j) => x ** 4 * falls[j])),
    };
  });
  return { root, block };
}

/** Each entry is weighed against what the last measurement made it, which with the damping was the identity. */
function believe({ value, variance }: Noisy<Matrix>, damping: Matrix, doubt: number): Matrix {
  return tabulate(value.rows, value.columns, (j, k) => {
    const expected = j === k ? Math.max(1 - damping.get(j, j), 0) : 0;
    const gap = value.get(j, k) - expected;
    const usual = j === k ? doubt : TUNING.frame.doubt / value.rows;
    return expected + gap * trustIn(gap, usual, variance.get(j, k));
  });
}
