/** How a search's time changes with threads, units and particles. Each ratio is of runs side by side. */

import type { SearchSettings } from "../../src-main/input/analysis/schema.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { sum } from "../../src-main/common/moments.ts";
import { median } from "../../src-main/common/quantile.ts";
import { shared } from "../shared.ts";
import { runPanelfit, sizeOf, type Work, workOf } from "./work.ts";

const ROUNDS = 5;

/** The share of the speed in docs/accuracy-and-speed.md below which it has fallen. */
const KEPT = 0.8;

interface Side {
  work: Work;
  threads: number;
  /** How many such searches run at once, with nothing in common. */
  copies?: number;
}

interface Comparison {
  name: string;
  /** The ratio is the first's time over the second's, for each particle and step. */
  sides: [Side, Side];
  isMet: (ratio: number) => boolean;
}

function gompertz(units: number, particles: number, search: Partial<SearchSettings>): Side {
  const work = workOf("gompertz", "search", particles, {
    data: shared("data/gompertz/u2500.csv"),
    units: Array.from({ length: units }, (_, u) => `unit${u + 1}`),
    search,
  });
  return { work, threads: 1 };
}

function onThreads(name: string, work: Work, documented: number): Comparison {
  return {
    name: `one thread over two, ${name}`,
    sides: [
      { work, threads: 1 },
      { work, threads: 2 },
    ],
    isMet: (ratio) => ratio >= KEPT * documented,
  };
}

/** No sharing of work can gain more than this, which is under 2 if the cores get in each other's way. */
function ceiling(work: Work): Comparison {
  return {
    name: "one search over two separate ones (the machine's limit)",
    sides: [
      { work, threads: 1 },
      { work, threads: 1, copies: 2 },
    ],
    isMet: () => true,
  };
}

const GROWTH = { mpif: { units: 0.93, particles: 0.96 }, pif: { units: 0.98, particles: 0.94 } };
const units = ["Bristol", "Hastings", "London"];
const comparisons: Comparison[] = [
  onThreads(
    "8 measles starts",
    workOf("measles", "search", 500, { units, search: { starts: 8 } }),
    1.96,
  ),
  onThreads("one measles search", workOf("measles", "search", 5000, { units }), 1.64),
  ceiling(workOf("measles", "search", 5000, { units })),
  ...(["mpif", "pif"] as const).flatMap((method): Comparison[] => [
    {
      name: `2,500 units over 250, ${method.toUpperCase()}`,
      sides: [gompertz(2500, 1000, { method }), gompertz(250, 1000, { method })],
      isMet: (ratio) => ratio <= GROWTH[method].units / KEPT,
    },
    {
      name: `10,000 particles over 1,000, ${method.toUpperCase()}`,
      sides: [gompertz(250, 10_000, { method }), gompertz(250, 1000, { method })],
      isMet: (ratio) => ratio <= GROWTH[method].particles / KEPT,
    },
  ]),
];

async function paceOf({ work, threads, copies = 1 }: Side, seed: number): Promise<number> {
  const runs = Array.from({ length: copies }, () => runPanelfit(work, seed, { threads }));
  const rates = (await Promise.all(runs)).map(({ seconds }) => sizeOf(work) / seconds);
  return 1 / sum(rates);
}

const rows: { name: string; ratios: number[] }[] = [];
for (const { name, sides, isMet } of comparisons) {
  const ratios: number[] = [];
  for (let round = 1; round <= ROUNDS; round++) {
    const before = await paceOf(sides[1], round);
    const first = await paceOf(sides[0], round);
    ratios.push((2 * first) / (before + (await paceOf(sides[1], round))));
  }
  rows.push({ name, ratios });
  if (!isMet(median(ratios) ?? NaN)) process.exitCode = 1;
}
console.log(
  formatTable(rows, [
    { heading: "time per particle and step", cell: ({ name }) => name, isText: true },
    { heading: `median of ${ROUNDS}`, cell: ({ ratios }) => (median(ratios) ?? NaN).toFixed(2) },
    { heading: "least", cell: ({ ratios }) => Math.min(...ratios).toFixed(2) },
    { heading: "most", cell: ({ ratios }) => Math.max(...ratios).toFixed(2) },
  ]),
);
