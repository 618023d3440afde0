/**
 * Runs the same work in Panelfit and in each peer that is installed, on one core. They take turns part
 * by part, so that a slow spell of the machine hits them alike.
 *
 *   npm run bench -- [--only gompertz,contacts] [--sets avx512,avx2,portable] [--peers pomp]
 */

import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { loadAddon } from "../../src-main/engine/addon.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { mean, sum } from "../../src-main/common/moments.ts";
import { shared } from "../shared.ts";
import { type Peer, runPeer, versionOf } from "./peers.ts";
import { type Measurement, runPanelfit, sizeOf, type Task, type Work, workOf } from "./work.ts";

const MEASLES_PARTS = 4;
const ROUNDS = 3;

/** Log-likelihoods agree if they lie within this many standard errors. */
const AGREEMENT = 4;

/** The share of a documented ratio below which it has fallen. */
const KEPT = 0.8;

interface Contest {
  name: string;
  parts: () => Work[];
  targets: [Peer, Target][];
}

/** The ratio against a peer that docs/accuracy-and-speed.md gives. Other instruction sets have none. */
type Target = Partial<Record<string, number>>;

const over = (peer: Peer, avx2: number, avx512: number): [Peer, Target] => [peer, { avx2, avx512 }];

function measlesParts(task: Task): Work[] {
  const towns = workOf("measles", task, 1).analysis.panel.units.map(({ name }) => name);
  return Array.from({ length: MEASLES_PARTS }, (_, part) =>
    workOf("measles", task, 5000, { units: towns.filter((_, u) => u % MEASLES_PARTS === part) }),
  );
}

const inRounds = (work: Work): Work[] => new Array<Work>(ROUNDS).fill(work);

function contest(
  model: Work["model"],
  task: Task,
  particles: number,
  target: [Peer, Target],
): Contest {
  return {
    name: `${model} ${task}`,
    parts: () => inRounds(workOf(model, task, particles)),
    targets: [target],
  };
}

const CONTESTS: Contest[] = [
  {
    name: "measles filter",
    parts: () => measlesParts("filter"),
    targets: [over("pomp", 18.8, 27.2), over("pypomp", 8.8, 12.7)],
  },
  {
    name: "measles search",
    parts: () => measlesParts("search"),
    targets: [over("panelPomp", 18.2, 26.6), over("pypomp", 8.5, 12.4)],
  },
  {
    name: "gompertz search",
    parts: () =>
      inRounds(workOf("gompertz", "search", 1000, { data: shared("data/gompertz/u500.csv") })),
    targets: [over("panelPomp", 31.2, 50.9)],
  },
  contest("contacts", "filter", 5000, over("panelPomp", 24.3, 34.5)),
  contest("dhaka", "filter", 2000, over("pomp", 11.4, 15.4)),
  contest("dhaka", "search", 2000, over("pomp", 13, 17.4)),
  contest("polio", "filter", 5000, over("pomp", 15.3, 24.1)),
  contest("polio", "search", 5000, over("pomp", 17.9, 27.9)),
  contest("consett", "filter", 5000, over("pomp", 21.8, 33)),
  contest("consett", "search", 5000, over("pomp", 28.5, 43.8)),
  contest("blowflies", "filter", 5000, over("pomp", 19.5, 26.6)),
  contest("blowflies", "search", 5000, over("pomp", 20.2, 32.2)),
  contest("ages", "filter", 2000, over("pomp", 18, 26.7)),
  contest("ages", "search", 2000, over("panelPomp", 17.8, 28.2)),
];

const { values: options } = parseArgs({
  options: { only: { type: "string" }, sets: { type: "string" }, peers: { type: "string" } },
});
const [best, ...others] = loadAddon().instructionSets();
const sets = options.sets?.split(",") ?? [best, ...others.filter((set) => set !== "portable")];
const versions = new Map(
  [...new Set(CONTESTS.flatMap(({ targets }) => targets.map(([peer]) => peer)))]
    .filter((peer) => options.peers?.split(",").includes(peer) ?? true)
    .map((peer) => [peer, versionOf(peer)]),
);

/** For one part, each contender's measurements. Panelfit's come before and after the peers'. */
type Turns = Map<string, Measurement[]>;

async function takeTurns(work: Work, peers: Peer[], part: number): Promise<Turns> {
  const turns: Turns = new Map();
  for (const [turn, contender] of [...sets, ...peers, ...sets.toReversed()].entries()) {
    const [seed, peer] = [100 * part + turn + 1, peers.find((name) => name === contender)];
    const measured = peer
      ? runPeer(peer, work, seed)
      : await runPanelfit(work, seed, { threads: 1, instructionSet: contender });
    console.error(
      `  ${contender}: ${measured.seconds.toFixed(2)} s, ${measured.loglik.toFixed(1)}`,
    );
    turns.set(contender, [...(turns.get(contender) ?? []), measured]);
  }
  return turns;
}

interface Row {
  work: string;
  contender: string;
  nanoseconds: number;
  loglik: number;
  /** For a peer. */
  against?: { ratios: string[]; gap: number; target: string; isMet: boolean };
}

async function hold({ name, parts, targets }: Contest): Promise<Row[]> {
  const present = targets.filter(([peer]) => versions.get(peer));
  const peers = present.map(([peer]) => peer);
  const [works, results] = [parts(), [] as Turns[]];
  for (const [part, work] of works.entries()) {
    console.error(`${name}, part ${part + 1} of ${works.length}`);
    results.push(await takeTurns(work, peers, part));
  }
  const valuesOf = (turns: Turns, contenders: string[], field: keyof Measurement): number[] =>
    contenders.flatMap((contender) => turns.get(contender) ?? []).map((run) => run[field]);
  const byPart = (contender: string, field: keyof Measurement): number[] =>
    results.map((turns) => mean(valuesOf(turns, [contender], field)));
  const ratio = (peer: Peer, set: string): number =>
    sum(byPart(peer, "seconds")) / sum(byPart(set, "seconds"));
  const describeRatio = (peer: Peer, set: string): string => {
    const ours = byPart(set, "seconds");
    const each = byPart(peer, "seconds").map((seconds, part) => seconds / ours[part]);
    const range = [Math.min(...each), Math.max(...each)].map((end) => end.toFixed(1));
    return `${ratio(peer, set).toFixed(1)} (${range.join(" to ")})`;
  };

  // Panelfit's own runs show how far apart two right answers fall.
  const own = results.map((turns) => valuesOf(turns, sets, "loglik"));
  const squares = own.flatMap((values) => values.map((value) => (value - mean(values)) ** 2));
  const runs = own[0].length;
  const error = Math.sqrt((sum(squares) / (runs - 1)) * (1 + 1 / runs));
  const repeats = works.filter((work) => work === works[0]).length;
  const rowOf = (contender: string): Row => ({
    work: name,
    contender,
    nanoseconds: (1e9 * sum(byPart(contender, "seconds"))) / sum(works.map(sizeOf)),
    loglik: sum(byPart(contender, "loglik")) / repeats,
  });
  return [
    ...sets.map(rowOf),
    ...present.map(([peer, target]) => {
      const gap = (sum(byPart(peer, "loglik")) - sum(own.map(mean))) / error;
      const isFast = sets.every((set) => ratio(peer, set) >= KEPT * (target[set] ?? 0));
      const isMet = isFast && Math.abs(gap) <= AGREEMENT;
      const ratios = sets.map((set) => describeRatio(peer, set));
      return {
        ...rowOf(peer),
        against: {
          ratios,
          gap,
          target: sets.map((set) => target[set] ?? "none").join(", "),
          isMet,
        },
      };
    }),
  ];
}

const rows: Row[] = [];
for (const contest of CONTESTS) {
  if (options.only?.split(",").some((word) => contest.name.includes(word)) ?? true) {
    rows.push(...(await hold(contest)));
  }
}
console.log(
  [cpus()[0].model, ...[...versions].map(([peer, at]) => `${peer} ${at ?? "not found"}`)].join(
    ", ",
  ),
);
console.log(
  "Time per particle and step on one core, and each ratio with its range over the parts.\n",
);
console.log(
  formatTable(rows, [
    { heading: "work", cell: ({ work }) => work, isText: true },
    { heading: "by", cell: ({ contender }) => contender, isText: true },
    { heading: "ns", cell: ({ nanoseconds }) => nanoseconds.toFixed(1) },
    { heading: "loglik", cell: ({ loglik }) => loglik.toFixed(1) },
    { heading: "s.e. from ours", cell: ({ against }) => against?.gap.toFixed(1) ?? "" },
    ...sets.map((set, index) => ({
      heading: `over ${set}`,
      cell: ({ against }: Row) => against?.ratios[index] ?? "",
    })),
    { heading: "documented", cell: ({ against }) => against?.target ?? "" },
    {
      heading: "",
      cell: ({ against }) => (against?.isMet === false ? "MISSED" : ""),
      isText: true,
    },
  ]),
);
if (rows.some(({ against }) => against?.isMet === false)) process.exitCode = 1;
