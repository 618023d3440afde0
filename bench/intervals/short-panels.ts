/** Panels of many short series, simulated from a known truth. Each has one parameter that differs between units. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { simulatePanel } from "../../src-main/methods/bias/simulated.ts";
import { layoutOf } from "../../src-main/methods/parameters/layout.ts";
import { toEstimationPoint, toNaturalPoint } from "../../src-main/methods/parameters/scales.ts";
import { normal } from "../../src-main/methods/parameters/starts.ts";
import { shared } from "../shared.ts";

export type Role = "shared" | "specific" | "pooled";

/** A parameter's true value, and its start range. */
type Truth = [value: number, low: number, high: number];

export interface Design {
  model: () => string;
  column: string;
  units: number;
  times: number;
  shared: Record<string, Truth>;
  /** Its true value is the units' median, and its spread is on the estimation scale. */
  varying: { name: string; truth: Truth; spread: number };
}

const sharedModel = (file: string) => (): string => readFileSync(shared(file), "utf8");

const normalMeans = (units: number, times: number): Design => ({
  model: sharedModel("faults/shared-variance-bias/m.model"),
  column: "y",
  units,
  times,
  shared: { sigma: [1, 0.5, 2] },
  varying: { name: "mu", truth: [0, -3, 3], spread: 1 },
});

export const DESIGNS: Record<string, Design> = {
  "normal-100x4": normalMeans(100, 4),
  "normal-1000x10": normalMeans(1000, 10),
  "gompertz-500x10": {
    model: sharedModel("models/gompertz.model"),
    column: "Y",
    units: 500,
    times: 10,
    shared: { r: [0.1, 0.05, 0.2], sigma: [0.1, 0.05, 0.2] },
    varying: { name: "tau", truth: [0.1, 0.05, 0.2], spread: 0.3 },
  },
  "herds-40x36": {
    model: sharedModel("problems/herds/herds.model"),
    column: "positive",
    units: 40,
    times: 36,
    shared: { beta: [0.55, 0.1, 2], gamma: [0.35, 0.05, 1.5], sensitivity: [0.8, 0.4, 0.98] },
    varying: { name: "outside_risk", truth: [0.06, 0.005, 0.3], spread: 0.5 },
  },
  // A quarter of these patients are ill every time or never, and so have an estimate at a boundary.
  "crossover-200x6": {
    model: () => `parameters { odds: positive = 1; ratio: positive = 1 }
      observe {
        let now = odds * ratio^(t - 2 * floor(t / 2))
        ill ~ binomial(1, now / (1 + now))
      }`,
    column: "ill",
    units: 200,
    times: 6,
    shared: { ratio: [3, 0.5, 5] },
    varying: { name: "odds", truth: [0.5, 0.1, 3], spread: 1 },
  },
  "counts-150x5": {
    model: () => `parameters { rate: positive = 1; trend: real = 0; size: positive = 1 }
      observe { cases ~ negative_binomial(rate * exp(trend * t), size) }`,
    column: "cases",
    units: 150,
    times: 5,
    shared: { trend: [0.1, -0.5, 0.5], size: [2, 0.5, 10] },
    varying: { name: "rate", truth: [6, 1, 30], spread: 0.7 },
  },
};

/** With no data yet. */
function analysisOf(design: Design, role: Role, seed: number): Analysis {
  const { name, truth } = design.varying;
  const line = (own: string, [, ...start]: Truth, as: Role): string =>
    `${own} = { role = "${as}", start = [${start.join(", ")}] }`;
  const lines = Object.entries(design.shared).map(([own, one]) => line(own, one, "shared"));
  const rows = Array.from(
    { length: design.units * design.times },
    (_, row) => `${Math.floor(row / design.times) + 1},${(row % design.times) + 1},1`,
  );
  const files = {
    "a.toml": `model = "m.model"\n[data]\nfile = "d.csv"\n[parameters]\n${[...lines, line(name, truth, role)].join("\n")}`,
    "m.model": design.model(),
    "d.csv": [`unit,time,${design.column}`, ...rows].join("\n"),
  };
  const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
  try {
    for (const [file, text] of Object.entries(files)) writeFileSync(path.join(folder, file), text);
    return loadAnalysis(path.join(folder, "a.toml"), { seed }).analysis;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export interface Trial {
  analysis: Analysis;
  /** Of the shared parameters by name, and of the one that varies in each unit. */
  truth: { shared: Record<string, number>; units: number[] };
}

/** To be fitted with that `role`. If it is shared, the units are truly alike. */
export async function trialOf(design: Design, role: Role, seed: number): Promise<Trial> {
  const { name, truth, spread } = design.varying;
  const source = analysisOf(design, "specific", seed);
  const layout = layoutOf(source);
  const values = Object.entries(design.shared).map(([own, [value]]) => [own, value] as const);
  const common = layout.shared.map((one) => design.shared[one.name][0]);
  const alike = Float64Array.from([...common, ...layout.units.map(() => truth[0])]);
  const point = toEstimationPoint(layout, alike).map((x, place) =>
    place < common.length || role === "shared" ? x : x + spread * normal([seed, "truth", place]),
  );
  const { simulated } = await simulatePanel(source, point, { name: "unit", copies: 1 }, {});
  const ofPool = { [`${name}.median`]: truth[0], [`${name}.spread`]: spread };
  return {
    analysis: { ...analysisOf(design, role, seed), panel: simulated.panel },
    truth: {
      shared: { ...Object.fromEntries(values), ...ofPool },
      units: [...toNaturalPoint(source.settings, layout, point).subarray(common.length)],
    },
  };
}
