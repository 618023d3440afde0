/**
 * The variance of a log-likelihood times its seconds on one core, by the plain filter and by the default, which
 * looks ahead where that pays. They take turns, and learning counts in the time.
 *
 *   npm run bench:variance -- [--only measles,polio] [--peers pomp]
 */

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { mean, sum, variance } from "../../src-main/common/moments.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { withSettings } from "../../src-main/input/analysis/analysis.ts";
import { estimateLikelihoods } from "../../src-main/methods/likelihood/likelihood.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { type Peer, runPeer, versionOf } from "./peers.ts";
import { FILES, type Work, workOf } from "./work.ts";

const SIZES = { particles: 1000, replicates: 40, at: [] };

/** Rounds go on until the plain filter has had so many seconds. */
const SECONDS = 10;

/** The most that the default may have, as a share of the plain filter's. */
const TARGETS = { measles: 0.1, others: 1.15 };

const PEERS: Peer[] = ["pomp", "pypomp"];

/** Of one filter of each unit. */
interface Measured {
  variance: number;
  seconds: number;
  loglik: number;
  guidedUnits: number;
}

async function measure(
  work: Work,
  algorithm: "paper" | "refined",
  seed: number,
): Promise<Measured> {
  const search = { ...work.analysis.settings.search, algorithm };
  const analysis = withSettings(work.analysis, { seed, search, evaluate: SIZES });
  const point = { values: work.values, stream: [] };
  const { result, seconds } = await estimateLikelihoods(analysis, [point], { threads: 1 });
  if ("failure" in result[0]) throw new ProblemError([result[0].failure]);
  const { units } = result[0];
  return {
    variance: sum(units.map(({ replicates }) => variance(replicates))),
    seconds: seconds / SIZES.replicates,
    loglik: sum(units.map(({ replicates }) => mean(replicates))),
    guidedUnits: units.filter(({ isGuided }) => isGuided).length,
  };
}

async function takeTurns(work: Work): Promise<Measured[]> {
  const [plain, usual]: Measured[][] = [[], []];
  for (
    let seed = 1;
    SIZES.replicates * sum(plain.map(({ seconds }) => seconds)) < SECONDS;
    seed++
  ) {
    plain.push(await measure(work, "paper", seed));
    usual.push(await measure(work, "refined", seed));
  }
  return [plain, usual].map((rounds) => {
    const of = (field: keyof Measured): number => mean(rounds.map((round) => round[field]));
    return {
      variance: of("variance"),
      seconds: of("seconds"),
      loglik: of("loglik"),
      guidedUnits: of("guidedUnits"),
    };
  });
}

const { values: options } = parseArgs({
  options: { only: { type: "string" }, peers: { type: "string" } },
});
const productOf = (one: Measured): number => one.variance * one.seconds;
const rows: (Measured & { model: string; by: string; gain: number; isMissed?: boolean })[] = [];
for (const model of Object.keys(FILES) as Work["model"][]) {
  if (options.only && !options.only.split(",").includes(model)) continue;
  console.error(model);
  const work = workOf(model, "filter", SIZES.particles);
  const [plain, usual] = await takeTurns(work);
  const add = (by: string, one: Measured, most = Infinity): void => {
    const share = productOf(one) / productOf(plain);
    rows.push({ ...one, model, by, gain: 1 / share, isMissed: !(share <= most) });
  };
  add("plain", plain);
  add("default", usual, TARGETS[model === "measles" ? model : "others"]);
  for (const peer of model === "measles" ? PEERS : []) {
    const version = (options.peers?.split(",").includes(peer) ?? true) && versionOf(peer);
    // Theirs is the plain filter, and enough runs for a variance of their own would take half an hour.
    if (version) add(`${peer} ${version}`, { ...plain, ...runPeer(peer, work, 1) });
  }
}
console.log(`${cpus()[0].model}. One filter of each unit, with ${SIZES.particles} particles.\n`);
console.log(
  formatTable(rows, [
    { heading: "model", cell: ({ model }) => model, isText: true },
    { heading: "by", cell: ({ by }) => by, isText: true },
    { heading: "units guided", cell: ({ guidedUnits }) => guidedUnits.toFixed(1) },
    { heading: "mean loglik", cell: ({ loglik }) => loglik.toFixed(1) },
    { heading: "variance", cell: (row) => row.variance.toPrecision(3) },
    { heading: "seconds", cell: ({ seconds }) => seconds.toPrecision(3) },
    { heading: "product", cell: (row) => productOf(row).toPrecision(3) },
    { heading: "gain", cell: ({ gain }) => gain.toPrecision(3) },
    { heading: "", cell: ({ isMissed }) => (isMissed ? "MISSED" : ""), isText: true },
  ]),
);
if (rows.some(({ isMissed }) => isMissed)) process.exitCode = 1;
