/** What forecasts, hidden states and backtests have in common. Each is one stage, whose result is one note. */

import type { Settings } from "../../input/analysis/analysis.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { type Belief, pointOfBelief } from "../../methods/prediction/draws.ts";
import type { Sizes } from "../../methods/prediction/paths.ts";
import { ascending } from "../../methods/prediction/summary.ts";
import { type Problem, ProblemError } from "../../common/problem.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import type { Printout, RunReport } from "../report/report.ts";
import type { Context, Stage } from "../stages/stage.ts";
import type { Description, Plan, RunKind } from "../kind.ts";
import type { Source } from "./source.ts";

const USUAL = { paths: 2000, particles: 2000, draws: 100, particlesInDraw: 512, exactDraws: 500 };

export const MOST = { periods: 10_000, paths: 1_000_000 };

/** Every result has these, for its charts. */
export const CHARTED = [0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975];

export interface Prediction {
  /** Null where the parameters were given. */
  run: number | null;
  /** Those that are printed and exported. */
  quantiles: number[];
  /** What was assumed, in sentences. */
  notes: string[];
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
  { analysis, belief, run }: Source,
  own: Omit<Own, keyof PredictionSettings>,
  notes: string[],
  { quantiles = CHARTED, seed = analysis.settings.seed }: PredictionOptions,
): Plan {
  const { search, evaluate } = analysis.settings;
  const settings = {
    ...analysis.settings,
    seed,
    search: { ...search, starts: 1, iterations: 0 },
    evaluate: { ...evaluate, at: [0] },
    outlook: { run, quantiles: ascending(quantiles), notes },
    ...own,
  };
  return {
    kind,
    analysis: { ...analysis, settings },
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
    if (findNote(project, id, "outlook", "result") !== undefined) return;
    try {
      saveNote(
        project,
        id,
        "outlook",
        "result",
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

/** Undefined until it has finished. */
export function resultOf(project: Project, run: number): unknown {
  return findNote(project, run, "outlook", "result");
}

export function describePrediction(
  { outlook: { run } }: PredictionSettings,
  size: string,
): Description {
  return {
    size,
    looksFrom: run,
    origin: run === null ? "at given parameters" : `from the estimate of no. ${run}`,
  };
}

/** `result` has its problems, its further fields for the JSON, and its tables. */
export function printPrediction(
  report: RunReport<PredictionSettings>,
  file: string,
  size: string,
  result?: Required<Printout>,
): Printout {
  const { title, outlook } = report.settings;
  const problems = [
    ...report.doubts,
    ...(report.failure ? [report.failure] : []),
    ...(result?.problems ?? []),
  ];
  return {
    problems,
    fields: { ...result?.fields, notes: outlook.notes, problems },
    paragraphs: [
      [title, `Run ${report.run} of ${file}: ${report.status}`, size].join("\n"),
      ...(result ? [...result.paragraphs, outlook.notes.join("\n")] : []),
    ],
  };
}
