/** The paper's second figure: what filtering one unit does to the particles of another. */

import type { Layer, Plot } from "../../src-main/presentation/figures/description.ts";
import { sum } from "../../src-main/common/moments.ts";
import { writeFigure, writeTable } from "./figure.ts";
import { ellipse, type Gaussian } from "./gaussian.ts";
import {
  countDistinct,
  drawPrior,
  exactPosterior,
  filterFirstUnit,
  loadStudy,
  type Method,
  type Swarm,
} from "./two-normals.ts";

const METHODS: Method[] = ["pif", "mpif"];
const PARAMETERS = ["ψ₁", "ψ₂"];
const OBSERVATIONS = 100;
const SEEDS = 100;

interface Summary {
  method: string;
  parameter: string;
  mean: number;
  sd: number;
  distinct?: number;
  /** The root mean square, over the seeds, of the swarm's mean less the exact one. */
  error?: number;
}

function mean(values: number[]): number {
  return sum(values) / values.length;
}

function spreadAbout(centre: number, values: number[]): number {
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
}

/** The swarm before any observation and after each, for the first seed. */
async function followPass(method: Method): Promise<Swarm[]> {
  const study = loadStudy(1);
  const stages = [await drawPrior(study)];
  for (let count = 1; count <= OBSERVATIONS; count++) {
    stages.push(await filterFirstUnit(study, method, stages[0], count));
  }
  return stages;
}

async function summarise(method: Method, exact: Gaussian): Promise<Summary[]> {
  const swarms: Swarm[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const study = loadStudy(seed);
    swarms.push(await filterFirstUnit(study, method, await drawPrior(study), OBSERVATIONS));
  }
  return PARAMETERS.map((parameter, place) => {
    const columns = swarms.map((swarm) => swarm[place]);
    return {
      method: method.toUpperCase(),
      parameter,
      mean: mean(columns.map(mean)),
      sd: mean(columns.map((column) => spreadAbout(mean(column), column))),
      distinct: mean(columns.map(countDistinct)),
      error: spreadAbout(exact.mean[place], columns.map(mean)),
    };
  });
}

function plotCounts(pif: Swarm[], mpif: Swarm[]): Plot {
  const line = (series: string, mark: Layer["mark"], stages: Swarm[], place: number): Layer => ({
    series,
    mark,
    points: stages.map((swarm, count) => ({ x: count, y: countDistinct(swarm[place]) })),
  });
  return {
    title: "Filtering unit 1",
    x: { label: "observations filtered" },
    y: { label: "distinct particles", min: 0, max: 1200 },
    layers: [
      // With nothing shared, the methods treat ψ₁ alike.
      line("ψ₁, either method", "line", pif, 0),
      line("ψ₂, PIF", "line", pif, 1),
      line("ψ₂, MPIF", "dashed", mpif, 1),
    ],
  };
}

function plotSwarm(method: string, [psi1, psi2]: Swarm, exact: Gaussian): Plot {
  return {
    title: `${method}: the swarm afterwards`,
    x: { label: "ψ₁", min: exact.mean[0] - 0.5, max: exact.mean[0] + 0.5 },
    y: { label: "ψ₂", min: -4, max: 4 },
    layers: [
      { series: "95% of the exact posterior", mark: "line", points: ellipse(exact) },
      { series: `ψ₂, ${method}`, mark: "cloud", points: psi1.map((x, j) => ({ x, y: psi2[j] })) },
    ],
  };
}

const exact = exactPosterior(loadStudy(1));
const rows = PARAMETERS.map((parameter, place): Summary => ({
  method: "exact",
  parameter,
  mean: exact.mean[place],
  sd: Math.sqrt(exact.covariance.get(place, place)),
}));
for (const method of METHODS) rows.push(...(await summarise(method, exact)));
writeTable("depletion", rows, [
  { heading: "method", cell: ({ method }) => method, isText: true },
  { heading: "parameter", cell: ({ parameter }) => parameter, isText: true },
  { heading: "distinct particles", cell: ({ distinct }) => distinct?.toFixed(0) ?? "" },
  { heading: "mean", cell: (row) => row.mean.toFixed(3) },
  { heading: "s.d.", cell: ({ sd }) => sd.toFixed(3) },
  { heading: "r.m.s. error of the mean", cell: ({ error }) => error?.toFixed(3) ?? "" },
]);

const [pif, mpif] = [await followPass("pif"), await followPass("mpif")];
await writeFigure("depletion", {
  plots: [
    plotCounts(pif, mpif),
    plotSwarm("PIF", pif[OBSERVATIONS], exact),
    plotSwarm("MPIF", mpif[OBSERVATIONS], exact),
  ],
  series: ["ψ₂, MPIF", "ψ₂, PIF", "ψ₁, either method"],
  width: 240,
});
