/**
 * How much of a default fit could use many cores. It times each job that the engine is given and all that lies
 * between them, and works out from the jobs' task sizes what more cores would make of those.
 *
 *   npm run bench:cores -- [--only herds,polio] [--cores 16]
 */

import { parseArgs } from "node:util";
import { type Analysis } from "../../src-main/input/analysis/analysis.ts";
import { type Job, loadAddon, type Timed } from "../../src-main/engine/addon.ts";
import { threadsOf } from "../../src-main/engine/execution.ts";
import { stepsByUnit } from "../../src-main/methods/work.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { sum } from "../../src-main/common/moments.ts";
import { fitStudy } from "../paper/fit-study.ts";
import { PROBLEMS } from "../search/problems.ts";
import { secondsOn, type Task } from "./schedule.ts";

const KINDS = { search: "iterating", conditionals: "climbing", likelihood: "evaluating" };
type Kind = keyof typeof KINDS;

/** What the three kinds of request say of their size. */
interface Request {
  particles: number;
  replicates: number;
  lastIteration: number;
  starts: { iteration: number }[];
  points: unknown[];
  filters: { unit: number; particles: number }[];
}

interface Recorded {
  kind: Kind;
  /** Of the clock, with the engine's threads at work. */
  seconds: number;
  model: string;
  request: string;
}

function tasksOf({ kind, model, request }: Recorded, analysis: Analysis): Task[] {
  const asked = JSON.parse(request) as Request;
  const { units } = JSON.parse(model) as Analysis["panel"];
  const steps = stepsByUnit({ ...analysis, panel: { ...analysis.panel, units } });
  const lengths = units.map(({ times }) => times.length);
  const filterOf = (unit: number, particles = asked.particles): Task => ({
    particles,
    steps: steps[unit],
    observations: lengths[unit],
  });
  if (kind === "conditionals") return asked.filters.map((one) => filterOf(one.unit, one.particles));
  if (kind === "likelihood") {
    return asked.points.flatMap(() =>
      units.flatMap((_, u) => new Array<Task>(asked.replicates).fill(filterOf(u))),
    );
  }
  return asked.starts.map(({ iteration }) => {
    const passes = asked.lastIteration + 1 - iteration;
    return {
      particles: asked.particles,
      steps: passes * sum(steps),
      observations: passes * sum(lengths),
    };
  });
}

const jobs: Recorded[] = [];
const addon = loadAddon();
type Method = (this: Job, model: string, request: string) => Promise<Timed<unknown> | null>;
const methods = addon.Job.prototype as Record<Kind, Method>;
for (const kind of Object.keys(KINDS) as Kind[]) {
  const original = methods[kind];
  methods[kind] = async function (model, request) {
    const finished = await original.call(this, model, request);
    jobs.push({ kind, model, request, seconds: finished?.seconds ?? 0 });
    return finished;
  };
}

const { values: options } = parseArgs({
  options: {
    only: { type: "string", default: "consett,herds,polio,gompertz-500" },
    cores: { type: "string", default: "16" },
  },
});
const [cores, here] = [Number(options.cores), threadsOf({})];
const rows = [];
for (const { name, load } of PROBLEMS.filter(({ name }) =>
  options.only.split(",").includes(name),
)) {
  const [analysis, began] = [load(1), performance.now()];
  await fitStudy(analysis);
  const between = (performance.now() - began) / 1000 - sum(jobs.map(({ seconds }) => seconds));
  const parts = jobs.splice(0).map((job) => {
    const tasks = tasksOf(job, analysis);
    const alone = (job.seconds * job.seconds) / secondsOn(here, tasks, job.seconds);
    return { kind: job.kind, alone, shared: secondsOn(cores, tasks, alone) };
  });
  const totalOf = (field: "alone" | "shared", kind?: string): number =>
    sum(parts.filter((part) => (kind ?? part.kind) === part.kind).map((part) => part[field]));
  rows.push({ name, between, totalOf, jobs: parts.length });
}
type Row = (typeof rows)[number];

console.log(
  `Each kind of job's share of the work, and how many of ${cores} cores it would keep busy.\n`,
);
console.log(
  formatTable(rows, [
    { heading: "problem", cell: ({ name }) => name, isText: true },
    { heading: "jobs", cell: (row) => String(row.jobs) },
    { heading: "core-seconds", cell: ({ totalOf }) => totalOf("alone").toFixed(0) },
    ...Object.entries(KINDS).map(([kind, heading]) => ({
      heading,
      cell: ({ totalOf }: Row) =>
        `${((100 * totalOf("alone", kind)) / totalOf("alone")).toFixed(0)}%, ${(totalOf("alone", kind) / totalOf("shared", kind)).toFixed(1)}`,
    })),
    { heading: "seconds between jobs", cell: ({ between }) => between.toFixed(1) },
    {
      heading: "gain over one core",
      cell: ({ totalOf, between }) =>
        ((totalOf("alone") + between) / (totalOf("shared") + between)).toFixed(1),
    },
  ]),
);
