/** Corrects Laplace's method by Gauss–Hermite quadrature along each axis of a unit's pooled values. */

import type { Matrix } from "ml-matrix";
import { sum, within } from "../../common/moments.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { pooledAmong } from "../../input/analysis/pools.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { dot, eigenOf, tabulate } from "../objective/matrices.ts";
import type { Layout } from "../parameters/layout.ts";
import { boundsOf } from "../parameters/scales.ts";
import { TUNING } from "../tuning.ts";
import { axesOf, laplaceOf, type Pools, rootOf } from "./pools.ts";

const NEWTON_ROUNDS = 20;

/** For a standard normal, by the method of Golub and Welsch. The node at 0 is first. */
function ruleOf(order: number): { place: number; weight: number }[] {
  const recurrence = tabulate(order, order, (j, k) =>
    Math.abs(j - k) === 1 ? Math.sqrt(Math.max(j, k)) : 0,
  );
  const { values, vectors } = eigenOf(recurrence);
  return values
    .map((place, k) => ({ place, weight: vectors.get(0, k) ** 2 }))
    .sort((a, b) => Math.abs(a.place) - Math.abs(b.place));
}

const RULES = {
  exact: ruleOf(TUNING.pooling.nodes.exact),
  noisy: ruleOf(TUNING.pooling.nodes.noisy),
};

/** The points at which a unit is filtered for one value of its likelihood. */
export function countNodes({ model, settings }: Pick<Analysis, "model" | "settings">): number {
  const { length } = RULES[isDeterministic(model) ? "exact" : "noisy"];
  return 1 + pooledAmong(settings.parameters).length * (length - 1);
}

export interface Integral {
  /** What it adds to Laplace's log-likelihood. */
  correction: number;
  /** How that changes with each node's log-likelihood. */
  weights: number[];
}

/** Along one axis, of the nodes' terms times exp(−slope × place). */
function tilted(places: number[], logs: number[], slope: number): Integral {
  const own = logs.map((log, k) => log - slope * places[k]);
  const most = Math.max(...own);
  const terms = own.map((log) => Math.exp(log - most));
  const total = sum(terms);
  return { correction: most + Math.log(total), weights: terms.map((term) => term / total) };
}

/** With the slope that makes it least. That is the integral itself if the nodes lie about its middle, and else less. */
function levelled(places: number[], logs: number[]): Integral {
  const inner = (logs[1] - logs[2]) / (places[1] - places[2]);
  let slope = Number.isFinite(inner) ? inner : 0;
  for (let round = 1; ; round++) {
    const found = tilted(places, logs, slope);
    const mean = dot(found.weights, places);
    if (!(Math.abs(mean) > 1e-6) || round === NEWTON_ROUNDS) return found;
    const variance = sum(found.weights.map((weight, k) => weight * (places[k] - mean) ** 2));
    slope += within(mean / variance, -1, 1);
  }
}

export interface Quadrature {
  /** The unit's columns at each node. The first are as they were given. */
  nodes: number[][];
  laplace: number;
  /** From each node's log-likelihood, less the first's. If it `seeksMiddle`, it falls as the first leaves the middle. */
  integrate: (rises: number[], seeksMiddle: boolean) => Integral;
}

export function quadratureAt(
  { layout, isExact }: { layout: Layout; isExact: boolean },
  pools: Pools,
  curvature: Matrix,
  values: number[],
  unit: number,
): Quadrature {
  const [middle, ...outer] = RULES[isExact ? "exact" : "noisy"];
  const pool = pools.at(values, unit);
  const root = rootOf(pool, curvature);
  const bounds = pools.columns.map((column) => boundsOf(layout.columns[column].domain));
  const byAxis = axesOf(root).map((axis) => {
    const [offset, square] = [dot(axis, pool.deviates), dot(axis, axis)];
    return outer.map(({ place, weight }) => {
      // The pool's density there, over that of the normal guess.
      const tilt = (place ** 2 * (1 - square)) / 2 - place * offset;
      const node = values.slice();
      pools.columns.forEach((column, k) => {
        node[column] = within(values[column] + place * axis[k] * pool.spreads[k], ...bounds[k]);
      });
      return { node, logWeight: Math.log(weight) + tilt };
    });
  });
  const places = [0, ...outer.map(({ place }) => place)];
  const integrate: Quadrature["integrate"] = (rises, seeksMiddle) => {
    const each = byAxis.map((own, axis) => {
      const logs = own.map(({ logWeight }, k) => logWeight + rises[1 + axis * own.length + k]);
      logs.unshift(Math.log(middle.weight));
      return seeksMiddle ? levelled(places, logs) : tilted(places, logs, 0);
    });
    const weights = each.flatMap((one) => one.weights.slice(1));
    return {
      correction: sum(each.map(({ correction }) => correction)),
      weights: [1 - sum(weights), ...weights],
    };
  };
  const nodes = [values, ...byAxis.flat().map(({ node }) => node)];
  return { nodes, laplace: laplaceOf(pool, root), integrate };
}
