/** The paper's Theorem 2, its corollary and its first figure, computed exactly. */

import { Matrix } from "ml-matrix";
import type { Layer, Plot } from "../../src-main/presentation/figures/description.ts";
import { writeFigure, writeTable } from "./figure.ts";
import {
  asGaussian,
  type BayesMap,
  correlatedUnit,
  distance,
  ellipse,
  type Gaussian,
  iterate,
  marginalizeAll,
  marginalizedRate,
  maximum,
  meetsCondition,
  type UnitLikelihood,
} from "./gaussian.ts";

const ITERATIONS = 1000;
const UNITS = 5;
/** With five units, the theorem's condition is |ρ| < 0.745. */
const CORRELATIONS = [0.3, 0.6, 0.9];

const MAPS: Record<string, BayesMap> = {
  "data cloning": {},
  marginalized: { marginalize: marginalizeAll },
  // The corollary asks for a variance that is o(1/m).
  "marginalized, perturbed": { marginalize: marginalizeAll, noise: (m) => 0.5 * m ** -1.5 },
};

interface Run {
  map: string;
  rho: number;
  units: UnitLikelihood[];
  /** From the mean to the maximum, before any iteration and after each. */
  distances: number[];
  largestSd: number;
}

function priorFor(units: UnitLikelihood[]): Gaussian {
  return { mean: [-3, ...units.map(() => -1.5)], covariance: Matrix.eye(units.length + 1) };
}

function run(map: string, rho: number): Run {
  const units = Array.from({ length: UNITS }, () => correlatedUnit(rho, [0, 0]));
  const beliefs = iterate(priorFor(units), units, MAPS[map], ITERATIONS);
  const best = maximum(units);
  return {
    map,
    rho,
    units,
    distances: beliefs.map(({ mean }) => distance(mean, best)),
    largestSd: Math.sqrt(Math.max(...beliefs[ITERATIONS].covariance.diag())),
  };
}

/** The r of m^-r, over the second half of the iterations. */
function measuredRate({ distances }: Run): number {
  return Math.log2(distances[ITERATIONS / 2] / distances[ITERATIONS]);
}

function predictedRate({ map, units }: Run): number | undefined {
  const { marginalize, noise } = MAPS[map];
  if (noise) return undefined;
  return marginalize ? marginalizedRate(units) : 1;
}

function plotEllipses(map: string): Plot {
  const unit = correlatedUnit(0.6, [0, 0]);
  const beliefs = iterate(priorFor([unit]), [unit], MAPS[map], 100);
  return {
    title: `One unit: ${MAPS[map].noise ? "perturbed" : map}`,
    x: { label: "shared parameter φ", min: -6, max: 3 },
    y: { label: "specific parameter ψ", min: -5, max: 4 },
    layers: [
      { series: "prior", mark: "dashed", points: ellipse(beliefs[0]) },
      { series: "likelihood and its maximum", mark: "dashed", points: ellipse(asGaussian(unit)) },
      ...[1, 3, 10, 100].map((m): Layer => ({
        series: map,
        mark: "line",
        points: ellipse(beliefs[m]),
      })),
      { series: "likelihood and its maximum", mark: "cross", points: [{ x: 0, y: 0 }] },
    ],
  };
}

function plotDistances(runs: Run[]): Plot {
  const [{ rho }] = runs;
  const shown = new Set(Array.from({ length: 31 }, (_, k) => Math.round(ITERATIONS ** (k / 30))));
  return {
    title: `Five units: ρ = ${rho}`,
    x: { label: "iteration", scale: "log", ticks: [1, 10, 100, 1000] },
    y: {
      label: "distance to the maximum",
      scale: "log",
      min: 1e-8,
      max: 10,
      ticks: [1e-8, 1e-6, 1e-4, 1e-2, 1],
      format: ".0e",
    },
    layers: runs.map(({ map, distances }) => ({
      series: map,
      mark: "line",
      points: [...shown].map((m) => ({ x: m, y: distances[m] })),
    })),
  };
}

const maps = Object.keys(MAPS);
const runs = CORRELATIONS.map((rho) => maps.map((map) => run(map, rho)));
writeTable("bayes-maps", runs.flat(), [
  { heading: "ρ", cell: ({ rho }) => String(rho) },
  {
    heading: "condition",
    cell: ({ units }) => (meetsCondition(units) ? "met" : "not met"),
    isText: true,
  },
  { heading: "map", cell: ({ map }) => map, isText: true },
  ...[10, 100, ITERATIONS].map((m) => ({
    heading: `distance at ${m}`,
    cell: ({ distances }: Run) => distances[m].toExponential(1),
  })),
  { heading: "largest s.d.", cell: ({ largestSd }) => largestSd.toFixed(3) },
  { heading: "rate", cell: (row) => measuredRate(row).toFixed(2) },
  { heading: "predicted", cell: (row) => predictedRate(row)?.toFixed(2) ?? "" },
]);
await writeFigure("bayes-maps", {
  plots: [...maps.map(plotEllipses), ...runs.map(plotDistances)],
  series: [...maps, "likelihood and its maximum", "prior"],
  columns: 3,
  width: 240,
  height: 240,
});
