/** Finds how sharply each unit's data pin down its pooled values, and where. The quadrature is placed by that. */

import { Matrix, solve } from "ml-matrix";
import { sum } from "../../common/moments.ts";
import { type Frame, movedInUnit, scaleOf } from "../objective/frame.ts";
import { trustIn } from "../objective/halves.ts";
import { between, eigenOf, tabulate, times } from "../objective/matrices.ts";
import { type Block, measure } from "../objective/measure.ts";
import type { Objective } from "../objective/objective.ts";
import { placeIn, pointLength } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import { axesOf, changeOf, type Pool, type Pools, rootOf } from "./pools.ts";

/** Where the three-point rule has its nodes, so that the curvature is the one that they will meet. */
const SPACING = Math.sqrt(3);

export interface Site {
  unit: number;
  particles: number;
  /** The unit's columns, on the estimation scale. All sites have the same shared ones. */
  values: number[];
  /** Of the data's log-likelihood in the pooled values. It is never negative. */
  curvature: Matrix;
}

interface Probed extends Site {
  /** The last step to the middle, and the most that one may be, in deviates. */
  step: number[];
  reach: number;
}

/** Until one has been measured. */
export function firstCurvature({ layout }: Objective, pools: Pools, values: number[]): Matrix {
  const lengths = pools.columns.map(
    (column) => TUNING.frame.firstAxes * scaleOf(layout.columns[column], values[column]),
  );
  return Matrix.diag(lengths.map((length) => length ** -2));
}

/**
 * Measures the data's log-likelihood at each site until its curvature holds still. If it `centres`, it also takes
 * Newton steps to the most likely values. Gives the sites in their order.
 */
export async function probe(
  objective: Objective,
  pools: Pools,
  given: Site[],
  centres: boolean,
): Promise<Site[]> {
  const { mostProbes, firstReach } = TUNING.pooling;
  let open = given.map((site): Probed => ({ ...site, step: [], reach: firstReach }));
  const found = new Map<number, Site>();
  for (let round = 0; round < mostProbes && open.length > 0; round++) {
    const blocks = await measureAt(objective, pools, open);
    open = open.flatMap((site) => {
      const { next, isSettled } = improved(objective, pools, site, blocks[site.unit], centres);
      found.set(site.unit, next);
      return isSettled ? [] : [next];
    });
  }
  return given.map((site) => found.get(site.unit) ?? site);
}

async function measureAt(objective: Objective, pools: Pools, sites: Site[]): Promise<Block[]> {
  const { layout } = objective;
  const [p, rows] = [layout.shared.length, layout.specific.length];
  const [point, none] = [new Float64Array(pointLength(layout)), Matrix.zeros(rows, 0)];
  const frame: Frame = {
    shared: Matrix.zeros(p, 0),
    units: layout.units.map(() => ({ axes: none, coupling: none })),
  };
  const effort = {
    particles: layout.units.map(() => 0),
    spacings: layout.units.map((): number[] => []),
  };
  for (const { unit, particles, values, curvature } of sites) {
    const pool = pools.at(values, unit);
    const changes = axesOf(rootOf(pool, curvature)).map((axis) =>
      changeOf(pools, pool, axis, values.length),
    );
    values.forEach((value, column) => (point[placeIn(layout, column, unit)] = value));
    frame.units[unit].axes = tabulate(rows, changes.length, (row, j) => changes[j][p + row]);
    effort.particles[unit] = particles;
    effort.spacings[unit] = changes.map(() => SPACING);
  }
  return (await measure(objective, point, frame, effort)).units;
}

function improved(
  { layout }: Objective,
  pools: Pools,
  site: Probed,
  { gradient, information }: Block,
  centres: boolean,
): { next: Probed; isSettled: boolean } {
  const { steady, offCentre } = TUNING.pooling;
  const pool = pools.at(site.values, site.unit);
  const before = rootOf(pool, site.curvature);
  const curvature = believed(pool, before, information);
  const root = rootOf(pool, curvature);
  const isSteady = root.diag().every((x, k) => Math.abs(Math.log(x / before.get(k, k))) < steady);
  if (!centres) return { next: { ...site, curvature }, isSettled: isSteady };

  const slope = times(before, gradient.value).map((g, k) => g - pool.deviates[k]);
  const whitened = solve(root, Matrix.columnVector(slope));
  const newton = solve(root.transpose(), whitened).to1DArray();
  // Far from the middle, a Newton step on a log scale overshoots.
  const hasTurned = sum(site.step.map((x, k) => x * newton[k])) < 0;
  const reach = hasTurned ? Math.hypot(...site.step) / 2 : 2 * site.reach;
  const step = newton.map((x) => x * Math.min(reach / Math.hypot(...newton), 1) || 0);
  const values = movedInUnit(layout, site.values, changeOf(pools, pool, step, site.values.length));
  const isCentred = whitened.norm() < offCentre + Math.sqrt(sum(gradient.variance));
  return { next: { ...site, curvature, values, step, reach }, isSettled: isSteady && isCentred };
}

/** What was measured along the axes of the precision's `root` is weighed against what that had made it. */
function believed(
  { spreads }: Pool,
  root: Matrix,
  { value, variance }: Block["information"],
): Matrix {
  const axes = new Matrix(axesOf(root));
  const expected = Matrix.eye(root.rows).sub(axes.mmul(axes.transpose()));
  const weighed = tabulate(root.rows, root.rows, (j, k) => {
    const gap = value.get(j, k) - expected.get(j, k);
    return expected.get(j, k) + gap * trustIn(gap, TUNING.frame.doubt, variance.get(j, k));
  });
  const { vectors, values } = eigenOf(weighed);
  const back = vectors.transpose().mmul(root.transpose()).divRowVector(spreads);
  return between(back, Matrix.diag(values.map((x) => Math.max(x, 0))));
}
