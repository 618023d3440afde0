/** A piece of work to be timed, and Panelfit's way of doing it. */

import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { loadAnalysis, type Overrides } from "../../src-main/input/analysis/load.ts";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import type { UnitValues } from "../../src-main/input/analysis/values.ts";
import { intervalsOf } from "../../src-main/input/data/panel.ts";
import type { Reports } from "../../src-main/engine/addon.ts";
import type { Execution } from "../../src-main/engine/execution.ts";
import { layoutOf } from "../../src-main/methods/parameters/layout.ts";
import { estimateLikelihoods } from "../../src-main/methods/likelihood/likelihood.ts";
import { search, startAt } from "../../src-main/methods/search/search.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { sum } from "../../src-main/common/moments.ts";
import { shared } from "../shared.ts";

export type Task = "filter" | "search";

export interface Work {
  model: keyof typeof FILES;
  /** One filter of each unit, or one iteration of the paper's algorithm. */
  task: Task;
  analysis: Analysis;
  /** Of every parameter, in each unit. A search starts there. */
  values: UnitValues;
}

export interface Measurement {
  seconds: number;
  loglik: number;
}

export const FILES = {
  measles: "models/measles-c-shared.toml",
  gompertz: "models/gompertz.toml",
  contacts: "models/contacts.toml",
  dhaka: "problems/dhaka/dhaka.toml",
  polio: "problems/polio/polio.toml",
  consett: "problems/consett/consett.toml",
  blowflies: "problems/blowflies/blowflies.toml",
  ages: "problems/ages/ages.toml",
  rotavirus: "problems/rotavirus/rotavirus.toml",
  herds: "problems/herds/herds.toml",
};

function estimatesOf(model: Work["model"]): string | undefined {
  if (model === "measles") return "data/uk-measles/he2010-estimates.csv";
  // The defaults of the others are their estimates.
  return ["gompertz", "contacts", "rotavirus"].includes(model)
    ? undefined
    : `problems/${model}/best.csv`;
}

export function workOf(
  model: Work["model"],
  task: Task,
  particles: number,
  overrides: Overrides = {},
): Work {
  const { analysis } = loadAnalysis(shared(FILES[model]), {
    ...overrides,
    search: { algorithm: "paper", particles, iterations: 1, starts: 1, ...overrides.search },
    evaluate: { particles, replicates: 1 },
  });
  const estimates = estimatesOf(model);
  const published = estimates ? readParameterTable(shared(estimates), analysis) : undefined;
  // The towns' estimates differ in what the search shares.
  const isGiven = (name: string): boolean =>
    task === "filter" ||
    new Set(published?.get(name)).size === 1 ||
    layoutOf(analysis).specific.some((parameter) => parameter.name === name);
  const values = new Map(
    analysis.model.parameters.map(({ name, default: usual }) => [
      name,
      (isGiven(name) ? published?.get(name) : undefined) ?? analysis.panel.units.map(() => usual),
    ]),
  );
  return { model, task, analysis, values };
}

/** Particles times steps. */
export function sizeOf({ analysis: { model, panel, settings } }: Work): number {
  const stepsIn = (length: number): number =>
    Math.ceil(length / (model.step?.length ?? length) - 1e-6);
  const steps = panel.units.flatMap(({ t0, times }) => intervalsOf([t0, ...times]).map(stepsIn));
  return sum(steps) * settings.search.particles;
}

export function runPanelfit(work: Work, seed: number, execution: Execution): Promise<Measurement> {
  const analysis = { ...work.analysis, settings: { ...work.analysis.settings, seed } };
  return (work.task === "filter" ? timeFilter : timeSearch)(analysis, work.values, execution);
}

async function timeFilter(
  analysis: Analysis,
  values: UnitValues,
  execution: Execution,
): Promise<Measurement> {
  const { result, seconds } = await estimateLikelihoods(
    analysis,
    [{ values, stream: [] }],
    execution,
  );
  if ("failure" in result[0]) throw new ProblemError([result[0].failure]);
  return { seconds, loglik: result[0].loglik };
}

async function timeSearch(
  analysis: Analysis,
  values: UnitValues,
  execution: Execution,
): Promise<Measurement> {
  const layout = layoutOf(analysis);
  const point = Float64Array.from([
    ...layout.shared.flatMap(({ name }) => values.get(name)?.[0] ?? []),
    ...layout.units.flatMap((_, u) =>
      layout.specific.flatMap(({ name }) => values.get(name)?.[u] ?? []),
    ),
  ]);
  const starts = Array.from({ length: analysis.settings.search.starts }, (_, index) =>
    startAt(layout, index + 1, point),
  );
  let loglik = NaN;
  const onReports = ({ traces }: Reports): void => {
    for (const { unitLogliks } of traces) loglik = sum(unitLogliks);
  };
  const { result, seconds } = await search(analysis, starts, { onReports }, execution);
  const failures = result.filter((failure) => failure !== undefined);
  if (failures.length > 0) throw new ProblemError(failures);
  return { seconds, loglik };
}
