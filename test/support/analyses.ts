import path from "node:path";
import { tracesOf } from "../../src-main/input/analysis/derived.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { checkpointOf } from "../../src-main/engine/reports.ts";
import { layoutOf, namePoint } from "../../src-main/methods/parameters/layout.ts";
import { estimateLikelihoods } from "../../src-main/methods/likelihood/likelihood.ts";
import { search, startAt } from "../../src-main/methods/search/search.ts";
import { simulate } from "../../src-main/methods/simulation/simulate.ts";
import { drawStart } from "../../src-main/methods/parameters/starts.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { folderWith } from "./files.ts";

/** Writes an analysis and its files. `toml` continues the `[data]` section, which ends on line 3. */
export function writeAnalysis({ model, data = "time,y\n1,0\n2,0\n", toml = "", files = {} }) {
  const analysis = `model = "m.model"\n[data]\nfile = "data.csv"\n${toml}`;
  return path.join(
    folderWith({ "a.toml": analysis, "m.model": model, "data.csv": data, ...files }),
    "a.toml",
  );
}

export function load(parts, overrides = {}) {
  return loadAnalysis(writeAnalysis(parts), overrides);
}

export function analysisOf(parts, overrides = {}) {
  return load(parts, overrides).analysis;
}

/** Each simulated row, by the names of its columns and states. */
export async function simulated(analysis, replicates = 1, execution = {}, values = new Map()) {
  const names = [...analysis.panel.columns, ...tracesOf(analysis)];
  return Array.from(
    await simulate(analysis, values, replicates, execution),
    ({ values, ...keys }) => ({
      ...keys,
      ...Object.fromEntries(names.map((name, index) => [name, values[index]])),
    }),
  );
}

export async function likelihoodOf(analysis, values = new Map(), execution = {}) {
  const [outcome] = (await estimateLikelihoods(analysis, [{ values, stream: [] }], execution))
    .result;
  if (outcome.failure) throw new ProblemError([outcome.failure]);
  return outcome;
}

/** Searches from the analysis's own starts, unless others are given. */
export async function searched(
  analysis,
  { starts, firstIteration = 1, keepSwarms, execution = {} } = {},
) {
  const { settings } = analysis;
  const layout = layoutOf(analysis);
  starts ??= range(settings.search.starts).map((index) => ({
    id: index + 1,
    point: drawStart(settings, layout, index + 1),
  }));
  const [traces, swarms] = [[], new Map()];
  const onReports = (reports) => {
    traces.push(...reports.traces);
    for (const { start, parts } of reports.checkpoints) {
      swarms.set(start, Float64Array.from(parts.flatMap((part) => part)));
    }
  };
  const { result } = await search(
    analysis,
    starts.map(({ id, point, swarm }) =>
      swarm ? checkpointOf(id, firstIteration, swarm) : startAt(layout, id, point),
    ),
    { saveEvery: keepSwarms && 1e9, onReports },
    execution,
  );
  const outcomes = result.map((failure, index) =>
    failure ? { failure } : { swarm: swarms.get(starts[index].id) },
  );
  traces.sort((a, b) => a.start - b.start || a.iteration - b.iteration);
  const estimates = traces
    .filter(({ iteration }) => iteration === settings.search.iterations)
    .map(({ means }) => namePoint(layout, means));
  return { outcomes, traces, estimates };
}

/** The problems that an action throws. */
export async function problemsOf(action) {
  try {
    await action();
  } catch (thrown) {
    if (thrown instanceof ProblemError) return thrown.problems;
    throw thrown;
  }
  throw new Error("no problem was reported");
}

export function range(length) {
  return Array.from({ length }, (_, index) => index);
}
