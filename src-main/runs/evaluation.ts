/** An earlier run's estimates, evaluated again. They are numbered by their rank, with any combined one first. */

import { countOf } from "../common/wording.ts";
import type { Settings } from "../input/analysis/analysis.ts";
import type { EvaluateSettings } from "../input/analysis/schema.ts";
import { findBest, getNumbers, listEstimates, rankStarts } from "../project/estimates.ts";
import type { Project } from "../project/open.ts";
import { listStarts } from "../project/results.ts";
import { getAnalysis, requireFinished } from "../project/runs.ts";
import { warnOfNoise } from "./fit/signs.ts";
import { commonSettings, type Plan, type RunKind } from "./kind.ts";
import { printEstimates } from "./report/estimates-text.ts";
import { evaluateGiven, evaluationWork } from "./stages/evaluate.ts";
import { allStarts } from "./stages/stage.ts";

interface EvaluationSettings extends Settings {
  /** Where the estimates come from. */
  scores: { run: number };
}

export const EVALUATION: RunKind<EvaluationSettings> = {
  name: "evaluation",
  stages: (analysis) => [
    {
      name: "Scoring",
      starts: allStarts(analysis),
      work: { search: 0, evaluation: evaluationWork(analysis) },
      run(context, starts) {
        const stored = listStarts(context.project, context.run);
        return evaluateGiven(context, starts, (start) => stored[start - 1].point);
      },
    },
  ],
  describe: ({ evaluate, scores: source }) => ({
    size: `Evaluation · ${countOf(evaluate.replicates, "replicate")} · ${countOf(evaluate.particles, "particle")}`,
    origin: `the estimates of no. ${source.run}, numbered by their rank there`,
  }),
  print: (_, report, { file }) =>
    printEstimates(
      report,
      file,
      `The estimates of run ${report.settings.scores.run}, numbered by their rank there`,
    ),
  judge(project, run) {
    const best = findBest(project, run, 0);
    return { warnings: best ? warnOfNoise(best) : [], verdict: null };
  },
};

export function planEvaluation(
  project: Project,
  run: number,
  sizes: Partial<EvaluateSettings>,
): Plan {
  const stored = requireFinished(project, run, "evaluated again").settings;
  const { particles = stored.evaluate.particles, replicates = stored.evaluate.replicates } = sizes;
  const points = [
    ...listEstimates(project, run, "run"),
    ...rankStarts(project, run, stored.search.iterations),
  ].map((estimate) => getNumbers(project, run, estimate).point);
  const settings: EvaluationSettings = {
    ...commonSettings(stored),
    search: { ...commonSettings(stored).search, starts: points.length, iterations: 0 },
    evaluate: { particles, replicates, at: [0] },
    scores: { run },
  };
  const analysis = { ...getAnalysis(project, run), settings };
  return { kind: EVALUATION, analysis, pointOf: (start) => points[start - 1] };
}
