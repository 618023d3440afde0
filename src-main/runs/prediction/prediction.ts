/** What forecasts, hidden states and backtests have in common. Each is one stage. */

import type { Analysis, Settings } from "../../input/analysis/analysis.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { type Belief, pointOfBelief } from "../../methods/prediction/draws.ts";
import { gridOf } from "../../methods/prediction/grid.ts";
import { dateOf } from "../../input/data/time.ts";
import { formatNumber } from "../../common/wording.ts";
import type { Sizes } from "../../methods/prediction/paths.ts";
import { ascending } from "../../methods/prediction/summary.ts";
import { type Problem, ProblemError } from "../../common/problem.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import type { Printout, RunReport } from "../report/report.ts";
import type { Context, Stage } from "../stages/stage.ts";
import type { Description, Plan, RunKind } from "../kind.ts";
import { findResult, saveResult } from "./results.ts";

const USUAL = { paths: 2000, particles: 2000, draws: 100, particlesInDraw: 512, exactDraws: 500 };

export const MOST = { periods: 10_000, paths: 1_000_000 };

/** Every result has these, for its charts. */
export const CHARTED = [0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975];

export interface Source {
  analysis: Analysis;
  belief: Belief;
  run: number | null;
  /** Why the parameters' uncertainty, or some of it, is left out. */
  omission?: string;
  /** The last time that the estimate was fitted to. */
  fittedTo?: number;
  /** Of the estimate, if the analysis has the data that it was fitted to. */
  aic?: number;
  /** The warnings of the fit. */
  doubts?: Problem[];
  /** The file that has carried the covariates on. */
  future?: string;
}

export interface Prediction {
  /** Null where the parameters were given. */
  run: number | null;
  /** Those that are printed and exported. */
  quantiles: number[];
  /** What was assumed, in sentences. */
  notes: string[];
  /** What it rests on: the end of its data, its scenarios and any future covariates. */
  basis?: string[];
}

export interface PredictionSettings extends Settings {
  /** Stored runs have it under this key. */
  outlook: Prediction;
}

export interface PredictionOptions extends Partial<Sizes> {
  quantiles?: number[];
  seed?: number;
}

export function sizesOf(
  { belief, analysis }: Source,
  { paths = USUAL.paths, draws, particles }: PredictionOptions,
): Sizes {
  if (!belief.spread) {
    return { paths, draws: 1, particles: particles ?? Math.max(paths, USUAL.particles) };
  }
  const count = Math.min(
    draws ?? (isDeterministic(analysis.model) ? USUAL.exactDraws : USUAL.draws),
    paths,
  );
  return {
    paths: count * Math.ceil(paths / count),
    draws: count,
    particles: particles ?? USUAL.particlesInDraw,
  };
}

export function describeUncertainty({ belief, omission, run }: Source, { draws }: Sizes): string[] {
  const drawn = `The parameters' uncertainty is included: they were drawn ${draws} times from the quadratic approximation of run ${String(run)}, and the states were filtered under each draw.`;
  return [...(belief.spread ? [drawn] : []), ...(omission ? [omission] : [])];
}

export function planPrediction<Own extends PredictionSettings>(
  project: Project,
  kind: RunKind<Own>,
  { analysis, belief, run, doubts, future }: Source,
  own: Omit<Own, keyof PredictionSettings>,
  { notes, basis = [] }: Pick<Prediction, "notes" | "basis">,
  { quantiles = CHARTED, seed = analysis.settings.seed }: PredictionOptions,
): Plan {
  const { search, evaluate } = analysis.settings;
  const { origin, calendar } = gridOf(analysis.panel);
  const rests = [
    `The data end ${calendar ? `with the report of ${String(dateOf(origin, calendar))}` : `at t = ${formatNumber(origin)}`}.`,
    ...(future ? [`The covariates go on as in ${future}.`] : []),
    ...basis,
  ];
  const settings = {
    ...analysis.settings,
    seed,
    search: { ...search, starts: 1, iterations: 0 },
    evaluate: { ...evaluate, at: [0] },
    outlook: { run, quantiles: ascending(quantiles), notes, basis: rests },
    ...own,
  };
  return {
    kind,
    analysis: { ...analysis, settings },
    warnings: doubts,
    pointOf: () => pointOfBelief(analysis, belief),
    inherit: (heir) => saveNote(project, heir, "given", "belief", belief),
  };
}

/** `work` is in passes. A fault of the model's is the result, since it would come again. */
export function stagesFor(
  name: string,
  work: number,
  compute: (context: Context, belief: Belief) => Promise<object>,
): Stage[] {
  async function run(context: Context): Promise<void> {
    const { project, run: id } = context;
    if (findResult(project, id, [])) return;
    try {
      saveResult(
        project,
        id,
        await compute(context, findNote(project, id, "given", "belief") as Belief),
      );
    } catch (thrown) {
      if (!(thrown instanceof ProblemError) || thrown.problems[0].code === "too-large") {
        throw thrown;
      }
      saveNote(project, id, "outlook", "failure", thrown.problems[0]);
    }
  }
  return [{ name, starts: [1], work: { search: 0, evaluation: work }, run }];
}

export function failureOf(project: Project, run: number): Problem | undefined {
  return findNote(project, run, "outlook", "failure") as Problem | undefined;
}

export function describePrediction(
  { outlook: { run, basis } }: PredictionSettings,
  size: string,
): Description {
  return {
    size,
    looksFrom: run,
    basis,
    origin: run === null ? "at given parameters" : `from the estimate of no. ${run}`,
  };
}

/** `result` has its problems, its further fields for the JSON, and its tables. */
export function printPrediction(
  report: RunReport<PredictionSettings>,
  file: string,
  size: string,
  result?: Required<Printout> & { notes?: string[] },
): Printout {
  const { title, outlook } = report.settings;
  const [{ basis = [] }, notes] = [outlook, [...outlook.notes, ...(result?.notes ?? [])]];
  const problems = [
    ...report.doubts,
    ...(report.failure ? [report.failure] : []),
    ...(result?.problems ?? []),
  ];
  return {
    problems,
    fields: { ...result?.fields, notes, basis, problems },
    paragraphs: [
      [title, `Run ${report.run} of ${file}: ${report.status}`, size, ...basis].join("\n"),
      ...(result ? [...result.paragraphs, notes.join("\n")] : []),
    ],
  };
}
