/**
 * How often intervals hold the truth on panels of many short series, and how often `share` rejects a true null.
 *
 *   npm run bench:coverage -- [--only normal-100x4,…] [--roles specific,pooled,shared] [--panels 100] [--first 1]
 *     [--each] [--tune NAME=VALUE]
 *
 * `--first` is the first panel's seed, so that a long count can be made in parts. `--each` prints every fit.
 */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { sum } from "../../src-main/common/moments.ts";
import { type Project, withProject } from "../../src-main/project/open.ts";
import type { Uncertain } from "../../src-main/runs/errors/report.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { planSharing } from "../../src-main/runs/sharing/plan.ts";
import { reportSharing } from "../../src-main/runs/sharing/report.ts";
import { retune } from "../tune.ts";
import { type Design, DESIGNS, type Role, trialOf } from "./short-panels.ts";
import { type Fitted, timedFit } from "./timed.ts";

const { values: options } = parseArgs({
  options: {
    only: { type: "string", default: Object.keys(DESIGNS).join() },
    roles: { type: "string", default: "specific,pooled,shared" },
    panels: { type: "string", default: "100" },
    first: { type: "string", default: "1" },
    each: { type: "boolean" },
    tune: { type: "string", multiple: true },
  },
});
retune(options.tune);

const [OWN, REJECTED] = ["units' own values", "`share` rejects"];

/** The shares that are wanted. */
const TARGETS: Partial<Record<string, number[]>> = { [OWN]: [0.9, 1], [REJECTED]: [0.03, 0.08] };
const OF_SHARED = [0.9, 0.98];

/** `isSo` is null where there was no interval. */
interface Outcome {
  what: string;
  isSo: boolean | null;
}

function holds({ lower, upper, reason }: Uncertain, truth: number): boolean | null {
  return reason ? null : (lower ?? -Infinity) <= truth && truth <= (upper ?? Infinity);
}

async function tryPanel(
  project: Project,
  design: Design,
  role: Role,
  seed: number,
): Promise<{ outcomes: Outcome[]; seconds: Fitted["seconds"] }> {
  const { analysis, truth } = await trialOf(design, role, seed);
  const { report, seconds } = await timedFit(project, analysis);
  if (role === "shared") {
    const run = enqueue(
      project,
      planSharing(project, report.run, { parameter: design.varying.name }),
    );
    await attend(project, run, {});
    const { p_value: p, likelihood_ratio, expected_ratio } = reportSharing(project, run) ?? {};
    if (options.each) console.error(seed, likelihood_ratio, expected_ratio, p);
    return {
      outcomes: [{ what: REJECTED, isSo: typeof p === "number" ? p < 0.05 : null }],
      seconds,
    };
  }
  const { common = [], own = [] } = Object.groupBy(report.uncertainty, ({ unit }) =>
    unit ? "own" : "common",
  );
  if (options.each) {
    const cells = common.flatMap(({ parameter, maximum, estimate, se }) => [
      parameter,
      ...[maximum, estimate, se].map((value) => value?.toPrecision(3) ?? "-"),
    ]);
    console.error(seed, ...cells, ...Object.values(seconds).map((each) => each.toFixed(1)));
  }
  const outcomes = [
    ...common.map((row) => ({
      what: row.parameter,
      isSo: holds(row, truth.shared[row.parameter]),
    })),
    ...own.map((row, u) => ({ what: OWN, isSo: holds(row, truth.units[u]) })),
  ];
  return { outcomes, seconds };
}

async function count(name: string, role: Role): Promise<void> {
  const tried: Awaited<ReturnType<typeof tryPanel>>[] = [];
  for (let k = 0; k < Number(options.panels); k++) {
    const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
    const panel = withProject(path.join(folder, "a.panelfit"), "create", (project) =>
      tryPanel(project, DESIGNS[name], role, Number(options.first) + k),
    );
    tried.push(await panel.finally(() => rmSync(folder, { recursive: true })));
  }
  const rows = [
    ...Map.groupBy(
      tried.flatMap(({ outcomes }) => outcomes),
      ({ what }) => what,
    ),
  ].map(([what, own]) => {
    const [so, given] = [own.filter(({ isSo }) => isSo), own.filter(({ isSo }) => isSo !== null)];
    const [share, [least, most]] = [so.length / given.length, TARGETS[what] ?? OF_SHARED];
    return {
      what,
      so: so.length,
      given: given.length,
      all: own.length,
      share,
      isMet: share >= least && share <= most,
    };
  });
  const times = Object.keys(tried[0].seconds).map(
    (part, k) =>
      `${part} ${(sum(tried.map(({ seconds }) => Object.values(seconds)[k])) / tried.length).toFixed(2)} s`,
  );
  console.log(`${name}, ${role}: ${times.join(", ")}`);
  console.log(
    formatTable(rows, [
      { heading: "", cell: ({ what }) => what, isText: true },
      { heading: "count", cell: ({ so, given }) => `${so} of ${given}` },
      { heading: "share", cell: ({ share }) => `${(100 * share).toFixed(1)}%` },
      { heading: "withheld", cell: ({ all, given }) => String(all - given) },
      { heading: "target", cell: ({ isMet }) => (isMet ? "met" : "MISSED"), isText: true },
    ]),
    "\n",
  );
  if (rows.some(({ isMet }) => !isMet)) process.exitCode = 1;
}

for (const name of options.only.split(",")) {
  for (const role of options.roles.split(",") as Role[]) await count(name, role);
}
