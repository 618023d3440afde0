/** The procedures that take a fit on to intervals, checks and exports. */

import { z } from "zod";
import type { Execution } from "../../engine/execution.ts";
import { plotToSvg, toPng } from "../../presentation/exports/draw.ts";
import { exportRun, freeFolder } from "../../presentation/exports/export-run.ts";
import { plotSchema } from "../../presentation/figures/description.ts";
import { DARK, LIGHT } from "../../presentation/figures/style.ts";
import { planSharing } from "../../runs/sharing/plan.ts";
import { SHARING_ROLES } from "../../runs/sharing/roles.ts";
import type { Plan } from "../../runs/kind.ts";
import { planMorePoints } from "../../runs/profile/more-points.ts";
import { planProfile, sharedTargets } from "../../runs/profile/plans.ts";
import { reportProfile } from "../../runs/profile/report.ts";
import { planUncertainty } from "../../runs/errors/kind.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, listRuns } from "../../project/runs.ts";
import { descriptionOf } from "../../runs/stored.ts";
import { inTurn } from "../../runs/queue/aside.ts";
import { type Cost, costOf, measurePace } from "../../runs/queue/cost.ts";
import { coresOf } from "../../runs/queue/enqueue.ts";
import { checkDepletion, checkFilter, findCheck } from "../../presentation/views/checks.ts";
import { compareRuns } from "../../presentation/views/compare.ts";
import { wordMisfits } from "../../presentation/views/misfits.ts";
import { listSharings, viewUncertainty } from "../../presentation/views/uncertainty.ts";
import { id, inProject, path, procedure, start } from "./procedure.ts";
import { begin } from "./queue-procedures.ts";
import type { Workers } from "./workers.ts";

const reach = { from: z.number().optional(), to: z.number().optional() };
const scale = z.enum(["natural", "estimation"]).optional();
const smoothing = {
  level: z.number().gt(0).lt(1).optional(),
  span: z.number().gt(0).max(1).optional(),
  scale,
};
const hub = z.object({
  tasks: z.object({ file: z.string(), text: z.string() }),
  modelId: z.string(),
  target: z.string().optional(),
  referenceDate: z.string().optional(),
  series: z.string().optional(),
});
const design = {
  run: id,
  parameter: z.string(),
  unit: z.string().optional(),
  ...reach,
  points: z.int().min(2).max(1000).optional(),
  searches: id.optional(),
  iterations: z.int().nonnegative().optional(),
};

function aside<Result>(
  project: Project,
  { requests }: Workers,
  work: (execution: Execution) => Promise<Result>,
): Promise<Result> {
  return inTurn(project, (threads) => work({ threads, signal: requests.signal }));
}

/** Of a plan that goes on from a run, at that run's pace. */
async function costAfter(project: Project, run: number, plan: Plan): Promise<Cost> {
  const execution = { threads: coresOf(project) };
  return costOf(plan, await measurePace(getAnalysis(project, run), execution), execution);
}

function findProfile(project: Project, fit: number, target: string): number | undefined {
  return listRuns(project).findLast((run) => {
    if (run.kind !== "profile" || ["failed", "cancelled"].includes(run.status)) return false;
    const { holds } = descriptionOf(run);
    return holds?.fit === fit && holds.target === target;
  })?.id;
}

export const resultProcedures = {
  uncertainty: inProject({ run: id }, (project, { run }) => viewUncertainty(project, run)),
  measureErrors: inProject({ run: id }, (project, { run }, workers) =>
    begin(project, planUncertainty(project, run), workers),
  ),
  errorsCost: inProject({ run: id }, (project, { run }) =>
    costAfter(project, run, planUncertainty(project, run)),
  ),
  startSharing: inProject(
    { run: id, parameter: z.string(), role: z.enum(SHARING_ROLES).optional() },
    (project, input, workers) => begin(project, planSharing(project, input.run, input), workers),
  ),
  sharings: inProject({ run: id }, (project, { run }) => listSharings(project, run)),
  /** Gives the profile of each, which is begun if it has none yet. */
  profileShared: inProject({ run: id }, (project, { run }, workers) =>
    sharedTargets(getAnalysis(project, run)).map(
      (target) =>
        findProfile(project, run, target.parameter) ??
        begin(project, planProfile(project, run, target), workers),
    ),
  ),
  startProfile: inProject(design, (project, input, workers) =>
    begin(project, planProfile(project, input.run, input), workers),
  ),
  profileCost: inProject(design, (project, input) =>
    costAfter(project, input.run, planProfile(project, input.run, input)),
  ),
  addPoints: inProject(
    { run: id, ...reach, points: z.int().min(0).max(1000).optional() },
    (project, input, workers) => begin(project, planMorePoints(project, input.run, input), workers),
  ),
  profile: inProject({ run: id, ...smoothing }, (project, input) =>
    reportProfile(project, input.run, input),
  ),
  checkFilter: inProject({ run: id, start, unit: z.string() }, async (project, input, workers) => {
    const { units, ...whole } =
      findCheck(project, input.run, input.start) ??
      (await aside(project, workers, (execution) =>
        checkFilter(project, input.run, input.start, execution),
      ));
    const tables = wordMisfits(whole.worst, whole.worst_units, whole.particles);
    return { ...whole, tables, filtered: units.find(({ unit }) => unit === input.unit) };
  }),
  checkDepletion: inProject({ run: id, start }, (project, input, workers) =>
    aside(project, workers, (execution) =>
      checkDepletion(project, input.run, input.start, execution),
    ),
  ),
  compareRuns: inProject({ runs: z.array(id).min(1) }, (project, { runs }, { requests }) =>
    compareRuns(project, runs, { signal: requests.signal }),
  ),
  drawPlot: procedure(
    { plot: plotSchema, format: z.enum(["png", "svg"]), isDark: z.boolean() },
    async ({ plot, format, isDark }) => {
      const svg = await plotToSvg(plot, isDark ? DARK : LIGHT);
      return format === "svg"
        ? { type: "image/svg+xml", base64: Buffer.from(svg).toString("base64") }
        : { type: "image/png", base64: (await toPng(svg)).toString("base64") };
    },
  ),
  exportRun: inProject(
    { run: id, folder: path, hub: hub.optional(), ...smoothing },
    (project, input, workers) =>
      aside(project, workers, (execution) => {
        const folder = freeFolder(project, input.run, input.folder);
        return exportRun(project, input.run, folder, input, execution);
      }),
  ),
};
