/** Published problems, with their best known log-likelihoods and what a search must reach. */

import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { loadAnalysis, type Overrides } from "../../src-main/input/analysis/load.ts";
import { EVALUATION, SIZES } from "../../src-main/input/analysis/sizes.ts";
import { layoutOf, type NamedPoint } from "../../src-main/methods/parameters/layout.ts";
import { estimateLikelihoods } from "../../src-main/methods/likelihood/likelihood.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { withoutWalks } from "../paper/fit-study.ts";
import { gompertzPanelLoglik } from "../paper/kalman.ts";
import { shared } from "../shared.ts";
import { herdsLoglik } from "./herds-exact.ts";

export interface Published {
  name: string;
  load: (seed: number) => Analysis;
  loglikAt: (analysis: Analysis, point: NamedPoint) => number | Promise<number>;
  known: number;
  /** How far below that an estimate may be, and on how many of how many seeds. */
  target: {
    below: number;
    hits: number;
    seeds: number;
    /** The share of its numbers that must have a standard error. */
    errors?: number;
    mustSettle?: true;
  };
  /** On two cores. Without one, it is twice what the paper's search takes at the default sizes. */
  time?: string;
}

const FOUR_TOWNS = ["Bradford", "Bristol", "Hastings", "London"];

export function table(name: string): Record<string, string>[] {
  return parse(readFileSync(shared(name)), { columns: true });
}

/** With no sizes and no walks, whatever its file says. */
export function loadBare(file: string, overrides: Overrides): Analysis {
  const analysis = withoutWalks(loadAnalysis(shared(file), overrides).analysis);
  const { settings } = analysis;
  const search = { ...settings.search, ...SIZES, automatic: true as const };
  const evaluate = { ...EVALUATION, at: [search.iterations], automatic: true as const };
  return { ...analysis, settings: { ...settings, search, evaluate } };
}

/** By filters of its own, which the search has not seen. */
function afresh(particles: number): Published["loglikAt"] {
  return async (analysis, { shared: common, specific }) => {
    const { columns, units } = layoutOf(analysis);
    const values = new Map(
      columns.map(({ name }) => [
        name,
        units.map((unit) => ({ ...common, ...specific[unit] })[name]),
      ]),
    );
    const settings = { ...analysis.settings, evaluate: { particles, replicates: 10, at: [] } };
    const {
      result: [outcome],
    } = await estimateLikelihoods({ ...analysis, settings }, [{ values, stream: [0] }], {});
    if ("failure" in outcome) throw new ProblemError([outcome.failure]);
    return outcome.loglik;
  };
}

function published(
  name: string,
  loglikAt: Published["loglikAt"],
  target: Published["target"],
  time: string,
): Published {
  const known = Number(
    table("problems/known.csv").find(({ problem }) => problem === name)?.best_known,
  );
  return {
    name,
    load: (seed) => loadBare(`problems/${name}/${name}.toml`, { seed }),
    loglikAt,
    known,
    target,
    time,
  };
}

function gompertz(units: number): Published {
  return {
    name: `gompertz-${units}`,
    load: (seed) =>
      loadBare("models/gompertz.toml", { seed, data: shared(`data/gompertz/u${units}.csv`) }),
    loglikAt: ({ panel }, point) => gompertzPanelLoglik(panel, point),
    known: Number(
      table("reference/gompertz.csv").find((row) => row.units === String(units))?.max_loglik,
    ),
    target: { below: 0.005 * units, hits: 1, seeds: 1 },
  };
}

function towns(
  name: string,
  units: string[] | undefined,
  known: number,
  target: Published["target"],
  time: string,
): Published {
  const load = (seed: number): Analysis => loadBare("models/measles-untuned.toml", { seed, units });
  return { name, load, loglikAt: afresh(10_000), known, target, time };
}

const ONCE = { hits: 1, seeds: 1 };

// The 2010 estimates give each town a cohort effect and a mixing exponent of its own, which this model does not.
const SETTLED = { ...ONCE, below: Infinity, errors: 0.75, mustSettle: true } as const;

const [QUICK, HARDER] = [
  { below: 0.5, hits: 9, seeds: 10 },
  { below: 1, hits: 4, seeds: 5 },
];

export const PROBLEMS: Published[] = [
  published("herds", ({ panel }, point) => herdsLoglik(panel, point), QUICK, "1m"),
  published("consett", afresh(50_000), QUICK, "1m"),
  published("parus", afresh(100_000), QUICK, "1m"),
  published("blowflies", afresh(50_000), HARDER, "5m"),
  published("polio", afresh(20_000), HARDER, "5m"),
  ...[50, 500, 2500].map(gompertz),
  // It must reach -3,744.7.
  published(
    "dhaka",
    afresh(20_000),
    { ...ONCE, below: 0.53, errors: 0.5, mustSettle: true },
    "30m",
  ),
  // The best known for the towns are the likelihoods at the estimates of He, Ionides and King (2010).
  towns("london", ["London"], -3797.4, { ...ONCE, below: 0.1, errors: 9 / 13 }, "5m"),
  towns("four-towns", FOUR_TOWNS, -10_645.8, { ...SETTLED, hits: 2, seeds: 2 }, "30m"),
  towns("twenty-towns", undefined, -40_290, SETTLED, "2.5h"),
];
