/** One pass over the first of two normal units: by the engine, and exactly. */

import path from "node:path";
import { Matrix } from "ml-matrix";
import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import type { SearchSettings } from "../../src-main/input/analysis/schema.ts";
import { checkpointOf, columnsOf } from "../../src-main/engine/reports.ts";
import { layoutOf } from "../../src-main/methods/parameters/layout.ts";
import { search, type SearchOptions } from "../../src-main/methods/search/search.ts";
import { simulate } from "../../src-main/methods/simulation/simulate.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { condition, fromStandard, type Gaussian, perturb } from "./gaussian.ts";

export type Method = SearchSettings["method"];

/** Each particle's ψ₁, and each particle's ψ₂. */
export type Swarm = [number[], number[]];

/** Were ψ₁ and ψ₂ independent, marginalizing would lose nothing and show no bias. */
export const PRIOR: Gaussian = {
  mean: [0, 0],
  covariance: new Matrix([
    [1, 0.3],
    [0.3, 1],
  ]),
};

export function loadStudy(seed: number): Analysis {
  return loadAnalysis(path.join(import.meta.dirname, "two-normals.toml"), { seed }).analysis;
}

export async function drawPrior(study: Analysis): Promise<Swarm> {
  // At ψ = 0 the model's observations are seeded standard normals.
  const units = study.panel.units.map((unit) => ({
    ...unit,
    times: unit.times.slice(0, 1),
    observations: [[null]],
  }));
  const { particles } = study.settings.search;
  const rows = await simulate(
    { ...study, panel: { ...study.panel, units } },
    new Map([["psi", [0, 0]]]),
    particles,
    { threads: 1 },
  );
  const normals = Array.from(rows, ({ values }) => values[0]);
  const draws = normals
    .slice(0, particles)
    .map((normal, j) => fromStandard(PRIOR, [normal, normals[particles + j]]));
  return [draws.map(([first]) => first), draws.map(([, second]) => second)];
}

/**
 * The swarm after the first unit's first `count` observations. Random streams are keyed by unit and
 * observation, so each count gives a stage of the same pass.
 *
 * The engine visits every unit, and a visit perturbs. So the second unit goes first, with one missing
 * observation: ψ₂ takes a single step, and whatever happens to it later is the first unit's doing.
 */
export async function filterFirstUnit(
  study: Analysis,
  method: Method,
  [psi1, psi2]: Swarm,
  count: number,
): Promise<Swarm> {
  const { panel, settings } = study;
  const [first, second] = panel.units;
  const units = [
    { ...second, times: second.times.slice(0, 1), observations: [[null]] },
    {
      ...first,
      times: first.times.slice(0, count),
      observations: [first.observations[0].slice(0, count)],
    },
  ];
  const analysis = {
    ...study,
    panel: { ...panel, units },
    settings: { ...settings, search: { ...settings.search, method } },
  };
  const starts = [checkpointOf(1, 1, Float64Array.from([...psi2, ...psi1]))];
  const columns: number[][] = [];
  const options: SearchOptions = {
    saveEvery: Number.MAX_VALUE,
    onReports: ({ checkpoints }) => {
      for (const saved of checkpoints) {
        columns.push(...columnsOf(saved, psi1.length).map((column) => [...column]));
      }
    },
  };
  const [failure] = (await search(analysis, starts, options, { threads: 1 })).result;
  if (failure) throw new ProblemError([failure]);
  return [columns[1], columns[0]];
}

/** What PIF would reach with endless particles: a Kalman filter, since the perturbations are normal. */
export function exactPosterior(study: Analysis): Gaussian {
  const step = layoutOf(study).specific[0].walk ** 2;
  let belief = perturb(PRIOR, [0, step]);
  for (const y of study.panel.units[0].observations[0]) {
    belief = perturb(belief, [step, 0]);
    if (y !== null) belief = condition(belief, [0], { mean: [y], covariance: Matrix.eye(1) });
  }
  return belief;
}

export function countDistinct(values: number[]): number {
  return new Set(values).size;
}
