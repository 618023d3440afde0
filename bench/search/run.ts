/**
 * The default search on published problems. Each estimate is scored exactly, or afresh. All of it takes
 * about six hours on two cores.
 *
 *   npm run bench:search -- [--only herds,polio] [--seeds 3] [--time 10m] [--tune jump.rungs=0]
 *
 * A search is given its problem's time. `--time` gives it another, or with `none` leaves it to stop by itself.
 * `--tune` changes a number of `TUNING`, and may be given more than once.
 */

import { parseArgs } from "node:util";
import { median } from "../../src-main/common/quantile.ts";
import { formatDuration } from "../../src-main/common/wording.ts";
import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { secondsIn } from "../../src-main/input/analysis/duration.ts";
import type { Uncertain } from "../../src-main/runs/errors/report.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { fitStudy, type Fitted } from "../paper/fit-study.ts";
import { retune } from "../tune.ts";
import { describeMif2 } from "./mif2.ts";
import { PROBLEMS, type Published } from "./problems.ts";

/** A run that is further below the best known must not be called settled. */
const FAR = { least: 2, perUnit: 0.01 };

interface Outcome {
  below: number;
  seconds: number;
  isSettled: boolean;
  isFar: boolean;
  uncertainty: Uncertain[];
}

interface Row {
  problem: Published;
  outcomes: Outcome[];
  /** In seconds. */
  limit: number;
}

const { values: options } = parseArgs({
  options: {
    only: { type: "string" },
    seeds: { type: "string" },
    time: { type: "string" },
    tune: { type: "string", multiple: true },
  },
});
retune(options.tune);

async function timed(
  { settings, ...rest }: Analysis,
  changes: Partial<Analysis["settings"]["search"]>,
): Promise<Fitted & { seconds: number }> {
  const began = performance.now();
  const fitted = await fitStudy({
    ...rest,
    settings: { ...settings, search: { ...settings.search, ...changes } },
  });
  return { ...fitted, seconds: (performance.now() - began) / 1000 };
}

async function measure(problem: Published): Promise<Row> {
  const { name, load, loglikAt, known, target, time } = problem;
  const limit = async (): Promise<number> =>
    secondsIn(time ?? "") ??
    2 * (await timed(load(1), { automatic: undefined, algorithm: "paper" })).seconds;
  const outcomes: Outcome[] = [];
  for (let seed = 1; seed <= Number(options.seeds ?? target.seeds); seed++) {
    const analysis = load(seed);
    const { best, seconds, isSettled, uncertainty } = await timed(analysis, {
      time: options.time === "none" ? undefined : (options.time ?? time),
    });
    const below = known - (await loglikAt(analysis, best));
    const isFar = below > Math.max(FAR.least, FAR.perUnit * analysis.panel.units.length);
    outcomes.push({ below, seconds, isSettled, isFar, uncertainty });
    console.error(
      `${name}, seed ${seed}: ${below.toFixed(2)} below in ${formatDuration(seconds)}, ${isSettled ? "" : "not "}settled`,
    );
  }
  return { problem, outcomes, limit: await limit() };
}

const chosen = options.only?.split(",") ?? PROBLEMS.map(({ name }) => name);
const unknown = chosen.filter((name) => !PROBLEMS.some((problem) => problem.name === name));
if (unknown.length > 0) throw new Error(`There is no problem called ${unknown.join(" or ")}.`);
const rows: Row[] = [];
for (const problem of PROBLEMS.filter(({ name }) => chosen.includes(name))) {
  rows.push(await measure(problem));
}

const errorsOf = ({ uncertainty }: Outcome): number =>
  uncertainty.filter(({ se }) => se !== null).length;
const hitsOf = ({ problem: { target }, outcomes }: Row): Outcome[] =>
  outcomes.filter(
    (one) =>
      one.below <= target.below &&
      errorsOf(one) >= (target.errors ?? 0) * one.uncertainty.length &&
      (one.isSettled || !target.mustSettle),
  );

/** Of the first seed's estimates that have a standard error, whether the second's lies within one. */
function agreementOf({ outcomes: [first, second] }: Row): boolean[] {
  return first.uncertainty.flatMap(({ estimate, lower, upper }, place) => {
    const other = (second as Outcome | undefined)?.uncertainty[place].estimate;
    if (other === undefined || lower === null || upper === null) return [];
    return (
      Math.abs(other - estimate) <= Math.abs((other > estimate ? upper : lower) - estimate) / 1.96
    );
  });
}
const settledOf = (outcomes: Outcome[]): string =>
  `${outcomes.filter(({ isSettled }) => isSettled).length} of ${outcomes.length}`;
const belowsOf = ({ outcomes }: Row): number[] => outcomes.map(({ below }) => below);
const longestOf = ({ outcomes }: Row): number =>
  Math.max(...outcomes.map(({ seconds }) => seconds));
const isMet = (row: Row): boolean =>
  hitsOf(row).length * row.problem.target.seeds >= row.problem.target.hits * row.outcomes.length &&
  longestOf(row) <= row.limit;

console.log(
  formatTable(rows, [
    { heading: "problem", cell: ({ problem }) => problem.name, isText: true },
    { heading: "below: median", cell: (row) => (median(belowsOf(row)) ?? NaN).toFixed(2) },
    { heading: "worst", cell: (row) => Math.max(...belowsOf(row)).toFixed(2) },
    { heading: "target", cell: ({ problem }) => String(problem.target.below) },
    { heading: "within it", cell: (row) => `${hitsOf(row).length} of ${row.outcomes.length}` },
    { heading: "those settled", cell: (row) => settledOf(hitsOf(row)) },
    {
      heading: "far but settled",
      cell: ({ outcomes }) => settledOf(outcomes.filter(({ isFar }) => isFar)),
    },
    {
      heading: "fewest errors",
      cell: ({ outcomes }) =>
        `${Math.min(...outcomes.map(errorsOf))} of ${outcomes[0].uncertainty.length}`,
    },
    {
      heading: "two seeds agree",
      cell: (row) => `${agreementOf(row).filter(Boolean).length} of ${agreementOf(row).length}`,
    },
    { heading: "longest", cell: (row) => formatDuration(longestOf(row)) },
    { heading: "limit", cell: ({ limit }) => formatDuration(limit) },
    { heading: "", cell: (row) => (isMet(row) ? "met" : "missed"), isText: true },
  ]),
);

const herds = rows.find(({ problem }) => problem.name === "herds");
if (herds) console.log(`\n${await describeMif2(herds.problem)}`);
