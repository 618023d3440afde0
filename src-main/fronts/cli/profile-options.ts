/** The options that set up a profile, and the fit that it starts from. */

import { uptime } from "node:process";
import { isDeepStrictEqual } from "node:util";
import type { Command } from "commander";
import { fail, ProblemError } from "../../common/problem.ts";
import { Stopped } from "../../engine/execution.ts";
import type { Analysis, Settings } from "../../input/analysis/analysis.ts";
import { constantsOf } from "../../methods/parameters/derived.ts";
import { holdOf, type Target } from "../../methods/parameters/hold.ts";
import { resolveTarget } from "../../methods/parameters/targets.ts";
import { type Project, withProject } from "../../project/open.ts";
import { getAnalysis, getInputs, getRun, listRuns, serialisePanel } from "../../project/runs.ts";
import type { Plan } from "../../runs/kind.ts";
import { planMorePoints } from "../../runs/profile/more-points.ts";
import {
  checkReach,
  isByClimbs,
  planProfile,
  type ProfileOptions,
  sharedTargets,
} from "../../runs/profile/plans.ts";
import { checkRun, enqueue } from "../../runs/queue/enqueue.ts";
import { limitFor, planSearch } from "../../runs/queue/time-limit.ts";
import { descriptionOf } from "../../runs/stored.ts";
import { type RunFlags, seeThrough } from "./carry-out.ts";
import { addFitOptions, type FitFlags, openFit, projectFileOf } from "./fit-options.ts";
import { addDataOptions, addScaleOption, anyNumber, refuseFlags, wholeNumber } from "./options.ts";
import { printNews } from "./output.ts";

export type ProfileFlags = FitFlags &
  RunFlags &
  Partial<ProfileOptions> & { run?: number; allShared?: boolean };

export function addProfileOptions(command: Command): Command {
  return addScaleOption(addFitOptions(addDataOptions(command)))
    .argument("<file>", "an analysis file, or a project")
    .option(
      "--parameter <name>",
      "a shared parameter or derived value, or one unit's as `name[unit]`",
    )
    .option("--from <x>", "the lowest value (default: as far as the interval needs)", anyNumber)
    .option("--to <x>", "the highest value", anyNumber)
    .option(
      "--points <n>",
      "how many values, evenly spread (default: 17 in a given range)",
      wholeNumber(2, 1000),
    )
    .option(
      "--searches <n>",
      "iterated filters at each value, in place of Newton steps",
      wholeNumber(1, 1000),
    )
    .option("--run <n>", "the fit to start from, or a profile to add to", wholeNumber(1));
}

type Flag = keyof ProfileFlags;

const OF_A_FIT: Flag[] = [
  "data",
  "read",
  "where",
  "except",
  "units",
  "method",
  "algorithm",
  "starts",
];
const OF_A_PROFILE: Flag[] = [
  "searches",
  "iterations",
  "particles",
  "evalParticles",
  "evalReplicates",
  "seed",
  "time",
];

function targetOf({ parameter }: ProfileFlags): Target {
  if (parameter === undefined) {
    fail("usage", "No parameter is named.", {}, "Give `--parameter NAME`.");
  }
  const own = /^([^[]+)\[(.+)\]$/s.exec(parameter);
  return own ? { parameter: own[1], unit: own[2] } : { parameter };
}

function targetsOf(analysis: Analysis, flags: ProfileFlags): Target[] {
  if (!flags.allShared) return [targetOf(flags)];
  refuseFlags(flags, ["parameter", "from", "to"], "with `--all-shared`");
  return sharedTargets(analysis);
}

/** Gives `use` a plan for each parameter, with their project open. An analysis that has not been fitted is fitted first. */
export async function withProfilePlans(
  file: string,
  flags: ProfileFlags,
  kind: "profile" | "slice",
  use: (project: Project, projectFile: string, plans: Plan[]) => Promise<void>,
): Promise<void> {
  const began = new Date().toISOString();
  const isProject = /\.panelfit$/i.test(file);
  if (isProject) refuseFlags(flags, ["project"], "with a project");
  if (isProject || flags.run) refuseFlags(flags, OF_A_FIT, "to a fit that is already stored");
  const analysis = isProject ? undefined : openFit(file, flags);
  if (analysis && !flags.run) {
    checkRun(analysis, flags);
    const derived = constantsOf(analysis).map(({ name }) => name);
    for (const target of targetsOf(analysis, flags).map((one) => resolveTarget(analysis, one))) {
      if (!derived.includes(target.parameter)) checkReach(holdOf(analysis, target), flags);
    }
  }
  const projectFile = analysis ? projectFileOf(file, flags) : file;
  await withProject(projectFile, analysis ? "create" : "check", async (project) => {
    const run = flags.run ?? (await findFit(project, projectFile, analysis, flags));
    const stored = getRun(project, run);
    if (stored.failure && !flags.run) throw new ProblemError([stored.failure]);
    const { holds } = descriptionOf(stored);
    if (holds) {
      const { fit, target } = holds;
      if (stored.kind !== kind || (flags.parameter ?? target) !== target) {
        const suggestion = `For another, start from its fit with \`--run ${fit}\`.`;
        fail("usage", `Run ${run} is a ${stored.kind} of \`${target}\`.`, {}, suggestion);
      }
      refuseFlags(flags, [...OF_A_PROFILE, "allShared"], `when points are added to a ${kind}`);
      return use(project, projectFile, [planMorePoints(project, run, flags)]);
    }
    const evaluate = { particles: flags.evalParticles, replicates: flags.evalReplicates };
    const iterations = kind === "slice" ? 0 : flags.iterations;
    const fitted = getAnalysis(project, run);
    const targets = targetsOf(fitted, flags);
    const isClimbed = isByClimbs(fitted.settings, { ...flags, iterations });
    if (!isClimbed && (isProject || flags.run)) {
      refuseFlags(flags, ["time"], `to a ${kind} of given sizes`);
    }
    // A fit that had to be made first has had a time of its own.
    const before = stored.created > began ? 0 : uptime();
    const whole = await limitFor(fitted, isClimbed ? flags.time : undefined, flags, before);
    const limit = whole && {
      seconds: whole.seconds / targets.length,
      work: whole.work / targets.length,
    };
    const plans = targets.map((target) =>
      planProfile(project, run, { ...flags, ...target, evaluate, iterations, limit }),
    );
    return use(project, projectFile, plans);
  });
}

/** What makes two fits seek the same peak in the same way, however long they search. */
function essenceOf({ parameters, search }: Settings): unknown {
  const unwalked = parameters.map((parameter) => ({ ...parameter, walk: 0 }));
  return JSON.parse(JSON.stringify([unwalked, search.method, search.algorithm]));
}

/** The latest that has finished: of this model, data and parameters, if an analysis is given. */
async function findFit(
  project: Project,
  file: string,
  analysis: Analysis | undefined,
  flags: RunFlags,
): Promise<number> {
  const fits = listRuns(project).filter(
    ({ kind, status }) => kind === "fit" && status === "finished",
  );
  if (!analysis) {
    // A refit that asked about sharing is of a model that the user has not chosen.
    return (
      (fits.findLast((fit) => !descriptionOf(fit).contrasts) ?? fits.at(-1))?.id ??
      fail("no-estimate", "This project has no finished fit.", { file }, "Start one with `fit`.")
    );
  }
  const { digest } = serialisePanel(analysis.panel);
  const same = fits.findLast((fit) => {
    const { source, dataDigest } = getInputs(project, fit.id);
    return (
      dataDigest === digest &&
      source.text === analysis.model.source.text &&
      isDeepStrictEqual(essenceOf(fit.settings), essenceOf(analysis.settings))
    );
  });
  if (same) {
    printNews(`Starting from run ${same.id}, which fitted this analysis.`);
    return same.id;
  }
  if (flags.queue) {
    fail(
      "no-estimate",
      "This analysis has no finished fit to start from.",
      { file },
      "Fit it first, or leave out `--queue`.",
    );
  }
  const plan = { ...(await planSearch(analysis, flags)), instructionSet: flags.instructionSet };
  const run = enqueue(project, plan, flags.threads);
  printNews(`Fitting first, as run ${run}.`);
  if (!(await seeThrough(project, file, run, flags))) throw new Stopped();
  return run;
}
