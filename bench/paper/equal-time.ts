/**
 * The paper's measles study at a small budget, and the contacts model: its MPIF, its PIF, and Panelfit's
 * refined search with as many iterations as fit in the time that MPIF took.
 *
 *   npm run paper:measles -- [--models contacts,measles-7-shared] [--starts 2]
 */

import { parseArgs } from "node:util";
import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import type { SearchSettings } from "../../src-main/input/analysis/schema.ts";
import type { Layer } from "../../src-main/presentation/figures/description.ts";
import { layoutOf, toUnitValues } from "../../src-main/methods/parameters/layout.ts";
import { estimateLikelihoods } from "../../src-main/methods/likelihood/likelihood.ts";
import { FIT } from "../../src-main/runs/fit/kind.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import type { Estimate } from "../../src-main/runs/report/report.ts";
import { evaluationWork } from "../../src-main/runs/stages/evaluate.ts";
import type { Stage } from "../../src-main/runs/stages/stage.ts";
import { sum } from "../../src-main/common/moments.ts";
import { type Loglik } from "../../src-main/methods/likelihood/replicates.ts";
import { shared } from "../shared.ts";
import { writeFigure, writeTable } from "./figure.ts";
import { fitStudy, type Fitted } from "./fit-study.ts";

const BUDGET = { iterations: 50, particles: 500 };
const EVALUATE = { particles: 1000, replicates: 5, at: [] };

const { values: options } = parseArgs({
  options: {
    models: {
      type: "string",
      default: "contacts,measles-c-shared,measles-iota-shared,measles-7-shared",
    },
    starts: { type: "string", default: "2" },
  },
});

interface Row extends Fitted {
  model: string;
  search: string;
  iterations: number;
  seconds: number;
  /** Of the best estimate, with random numbers that had no part in choosing it. */
  evaluated: Loglik;
}

/** In seconds of all the cores together. */
async function timed<Result>(work: () => Promise<Result>): Promise<[Result, number]> {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

async function reevaluate(analysis: Analysis, best: Estimate): Promise<Loglik> {
  const layout = layoutOf(analysis);
  const point = Float64Array.from([
    ...layout.shared.map(({ name }) => best.shared[name]),
    ...layout.units.flatMap((unit) => layout.specific.map(({ name }) => best.specific[unit][name])),
  ]);
  const { result } = await estimateLikelihoods(
    analysis,
    [{ values: toUnitValues(layout, point), stream: [] }],
    {},
  );
  if ("failure" in result[0]) throw new ProblemError([result[0].failure]);
  return { loglik: result[0].loglik, se: result[0].se };
}

function totalOf(analysis: Analysis, pace: Stage["work"]): number {
  return sum(
    FIT.stages(analysis).map(
      (stage) =>
        stage.starts.length *
        (stage.work.search * pace.search + stage.work.evaluation * pace.evaluation),
    ),
  );
}

const rows: Row[] = [];
const fullCosts = new Map<string, number>();
for (const model of options.models.split(",")) {
  const file = shared(`models/${model}.toml`);
  const load = (search: Partial<SearchSettings>): Analysis =>
    loadAnalysis(file, {
      search: { ...BUDGET, starts: Number(options.starts), ...search },
      evaluate: EVALUATE,
    }).analysis;
  /** Gives the seconds that the fit took, and that one more evaluation did. */
  const measure = async (search: string, analysis: Analysis): Promise<[number, number]> => {
    const [fitted, seconds] = await timed(() => fitStudy(analysis));
    const { kind, loglik, se } = fitted.best;
    const [evaluated, evaluating] =
      kind === "combined"
        ? [{ loglik, se }, 0]
        : await timed(() => reevaluate(analysis, fitted.best));
    const { iterations } = analysis.settings.search;
    rows.push({ ...fitted, model, search, iterations, seconds, evaluated });
    console.error(
      model,
      search,
      iterations,
      seconds,
      evaluated,
      fitted.starts.map((start) => start.loglik),
    );
    return [seconds, evaluating];
  };

  const mpif = load({ algorithm: "paper" });
  const [seconds, evaluating] = await measure("MPIF", mpif);
  const evaluation = evaluating / evaluationWork(mpif);
  const search =
    (seconds - totalOf(mpif, { search: 0, evaluation })) /
    totalOf(mpif, { search: 1, evaluation: 0 });
  let { iterations } = BUDGET;
  while (iterations > 1 && totalOf(load({ iterations }), { search, evaluation }) > seconds) {
    iterations--;
  }
  await measure("refined", load({ iterations }));
  // With no specific parameters, PIF is MPIF.
  if (layoutOf(mpif).specific.length === 0) continue;
  await measure("PIF", load({ algorithm: "paper", method: "pif" }));
  const full = loadAnalysis(file, { search: { algorithm: "paper" } }).analysis;
  fullCosts.set(model, totalOf(full, { search, evaluation }));
}

const byModel = Map.groupBy(rows, ({ model }) => model);
const gainOf = ({ model, evaluated }: Row): number =>
  evaluated.loglik - (byModel.get(model)?.[0].evaluated.loglik ?? NaN);
writeTable("measles", rows, [
  { heading: "model", cell: ({ model }) => model, isText: true },
  { heading: "search", cell: ({ search }) => search, isText: true },
  { heading: "iterations", cell: ({ iterations }) => String(iterations) },
  { heading: "core seconds", cell: ({ seconds }) => seconds.toFixed(0) },
  {
    heading: "starts",
    cell: ({ starts }) => starts.map(({ loglik }) => loglik.toFixed(1)).join(" "),
  },
  { heading: "best", cell: ({ evaluated }) => evaluated.loglik.toFixed(1) },
  { heading: "s.e.", cell: ({ evaluated }) => evaluated.se?.toFixed(1) ?? "" },
  { heading: "over MPIF", cell: (row) => gainOf(row).toFixed(1) },
]);
for (const [model, seconds] of fullCosts) {
  console.log(
    `${model}: the paper's budget would take ${(seconds / 3600).toFixed(0)} core hours for one method.`,
  );
}

const layersOf = ({ search: series, traces, iterations, evaluated }: Row): Layer[] => [
  ...traces.map((trace): Layer => ({
    series,
    mark: "line",
    points: trace.map((y, m) => ({ x: m + 1, y })),
  })),
  { series, mark: "cross", points: [{ x: iterations, y: evaluated.loglik }] },
];
await writeFigure("measles", {
  columns: 2,
  plots: [...byModel].map(([title, own]) => {
    const top = Math.max(...own.map(({ evaluated }) => evaluated.loglik));
    // The first passes lie far below the rest.
    const bottom = Math.min(
      ...own.flatMap(({ traces }) => traces.flatMap((trace) => trace.slice(20))),
    );
    const margin = (top - bottom) / 10;
    return {
      title,
      x: { label: "Iteration", min: 0, max: BUDGET.iterations + 2 },
      y: { label: "Log-likelihood", min: bottom - margin, max: top + margin },
      layers: own.flatMap(layersOf),
    };
  }),
});
if (rows.some((row) => row.search === "refined" && gainOf(row) < 0)) process.exitCode = 1;
