/** The one way to measure an objective's gradient and information, with their Monte Carlo errors. */

import type { Matrix } from "ml-matrix";
import { mean, sum } from "../../common/moments.ts";
import { valuesInUnit } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import {
  type Differences,
  differencesOf,
  mirroredSteps,
  takesPairs,
  withKnown,
} from "./differences.ts";
import type { Effort, Noise } from "./effort.ts";
import { axesInUnit, type Frame, movedInUnit } from "./frame.ts";
import { trustIn } from "./halves.ts";
import { tabulate } from "./matrices.ts";
import type { Halves, Known, Objective } from "./objective.ts";

export interface Noisy<Value> {
  value: Value;
  variance: Value;
}

export interface Block {
  gradient: Noisy<number[]>;
  information: Noisy<Matrix>;
  /** A column to each axis, as in `Differences`. */
  turns: Matrix;
  /** The log units that a step of 1 along each axis loses by leaving a curved ridge. */
  falls: number[];
}

/** Along a frame's axes. The information is an arrow: `cross` has a row for each own axis, and no unit meets another. */
export interface Measurement {
  shared: Block;
  units: (Block & { cross: Noisy<Matrix> })[];
  /** Absent for a block that has no axes. */
  noise: Partial<Noise>[];
}

/** The topic of its questions. */
export const DIFFERENCES = "differences";

const NOTHING: Differences = {
  gradient: [],
  gradientVariance: [],
  unevenness: [],
  turns: [],
  entries: [],
};

export async function measure(
  objective: Objective,
  point: Float64Array,
  frame: Frame,
  effort: Effort,
): Promise<Measurement> {
  const { layout } = objective;
  const { particles, spacings } = effort;
  const p = frame.shared.columns;
  const questions = frame.units.flatMap((_, unit) => {
    const along = axesInUnit(frame, unit);
    const steps = along.map((axis, j) => axis.map((change) => spacings[unit][j] * change));
    if (steps.length === 0) return [];
    const values = valuesInUnit(layout, point, unit);
    const points = mirroredSteps(steps, takesPairs(steps.length, objective.isExact)).map((step) =>
      movedInUnit(layout, values, step),
    );
    const answer = (parts: Halves[], conditionals: Halves[], known?: Known): Differences => {
      const found = differencesOf(parts, conditionals, spacings[unit]);
      if (!known) return found;
      return withKnown(found, along, (change) => known(movedInUnit(layout, values, change)));
    };
    return [{ unit, particles: particles[unit], points, answer }];
  });
  const answers = (await objective.ask(DIFFERENCES, questions)).values();
  const byUnit = spacings.map((own) => (own.length > 0 && answers.next().value) || NOTHING);
  const noise = byUnit.map(({ gradientVariance }, u) => {
    const each = gradientVariance.map((one, j) => one * particles[u] * spacings[u][j] ** 2);
    return {
      ...(p > 0 && { shared: mean(each.slice(0, p)) }),
      ...(each.length > p && { own: mean(each.slice(p)) }),
    };
  });
  return { ...overUnits(byUnit, spacings, p), noise };
}

/** The first `p` axes of every unit are the shared ones, along which the units add up. */
function overUnits(
  byUnit: Differences[],
  spacings: number[][],
  p: number,
): Omit<Measurement, "noise"> {
  const all = [...byUnit.keys()];
  const total = (units: number[], of: (one: Differences) => number): number =>
    sum(units.map((u) => of(byUnit[u])));
  const reachOf = (u: number, j: number): number =>
    Math.min(spacings[u][j], TUNING.step.curvedWithin);
  /** Where the ridge turns, a difference overstates the slope. Half of that correction is taken to be in doubt. */
  const biasOf = (units: number[], j: number): number =>
    sum(units.map((u) => ((byUnit[u].turns[j]?.[j] ?? 0) * reachOf(u, j) ** 2) / 2));
  const gradientOf = (units: number[], axes: number[]): Block["gradient"] => ({
    value: axes.map((j) => total(units, (one) => one.gradient[j]) - biasOf(units, j)),
    variance: axes.map(
      (j) => total(units, (one) => one.gradientVariance[j]) + biasOf(units, j) ** 2 / 4,
    ),
  });
  const common = [...Array(p).keys()];
  const slopes = gradientOf(all, common).value;
  const offTop = byUnit.map(({ gradient }) =>
    Math.min(mean([...slopes, ...gradient.slice(p)].map((slope) => slope ** 2)), 1),
  );

  /** The product of scores times `scale`, drawn towards the second difference as far as that is precise. */
  const entryOf = (units: number[], j: number, k: number, scale = 1): Noisy<number> => {
    const [row, column] = [Math.max(j, k), Math.min(j, k)];
    const [product, noise, chance, curvature, variance] = [0, 1, 2, 3, 4].map((field) =>
      total(units, (one) => one.entries[row][column][field] ?? NaN),
    );
    const expected = { value: scale * product, variance: scale ** 2 * noise };
    if (Number.isNaN(curvature)) return expected;
    // A straight step leaves a curved ridge, and so does a point that is a little off the top.
    const uneven = units.map((u) => (byUnit[u].unevenness[j] + byUnit[u].unevenness[k]) / 2);
    const area = spacings[units[0]][j] * spacings[units[0]][k];
    const excess = (area * sum(uneven)) / 4;
    const bias = excess ** 2 + sum(units.map((u, i) => uneven[i] * offTop[u]));
    const misfit = TUNING.frame.misfit / (row >= p && column < p ? all.length : 1);
    const gap = curvature - (j === k ? excess : 0) - expected.value;
    const trust = trustIn(gap, chance + expected.variance + misfit, variance + bias);
    return {
      value: expected.value + trust * gap,
      variance: (1 - trust) ** 2 * expected.variance + trust ** 2 * variance,
    };
  };
  /** Products keep their correlations, on the scale that the diagonal has been given. */
  const scaleOf = (units: number[], j: number): number => {
    const { value } = entryOf(units, j, j);
    const product = total(units, (one) => one.entries[j][j][0]);
    return value > 0 ? Math.sqrt(value / Math.max(product, value)) : 0;
  };
  const partOf = (
    units: number[],
    rows: number[],
    columns: number[],
    scales: number[],
  ): Noisy<Matrix> => {
    const entries = rows.map((j) =>
      columns.map((k) => entryOf(units, j, k, j === k ? 1 : scales[j] * scales[k])),
    );
    const knownAt = (j: number, k: number): number =>
      total(units, ({ known }) => known?.[Math.max(j, k)][Math.min(j, k)] ?? 0);
    return {
      value: tabulate(
        rows.length,
        columns.length,
        (j, k) => entries[j][k].value + knownAt(rows[j], columns[k]),
      ),
      variance: tabulate(rows.length, columns.length, (j, k) => entries[j][k].variance),
    };
  };

  const turnsOf = (units: number[], axes: number[]): Matrix =>
    tabulate(axes.length, axes.length, (k, j) =>
      total(units, (one) => one.turns[axes[j]]?.[axes[k]] ?? 0),
    );

  const fallsOf = (units: number[], axes: number[]): number[] =>
    axes.map((j) => total(units, (one) => one.unevenness[j]) / 8);

  const commonScales = common.map((j) => scaleOf(all, j));
  return {
    shared: {
      gradient: gradientOf(all, common),
      information: partOf(all, common, common, commonScales),
      turns: turnsOf(all, common),
      falls: fallsOf(all, common),
    },
    units: byUnit.map(({ gradient }, u) => {
      const own = [...gradient.keys()].slice(p);
      const scales = [...commonScales, ...own.map((j) => scaleOf([u], j))];
      return {
        gradient: gradientOf([u], own),
        information: partOf([u], own, own, scales),
        turns: turnsOf([u], own),
        falls: fallsOf([u], own),
        cross: partOf([u], own, common, scales),
      };
    }),
  };
}
