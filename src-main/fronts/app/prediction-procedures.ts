/** The procedures that look on from an estimate: forecasts, hidden states and backtests. */

import { z } from "zod";
import { storedTableSchema } from "../../input/analysis/draft.ts";
import { withFuture } from "../../input/analysis/scenarios.ts";
import { TOTAL_PERIODS } from "../../methods/prediction/grid.ts";
import { planBacktest } from "../../runs/prediction/backtest.ts";
import { planForecast } from "../../runs/prediction/forecast.ts";
import { MOST, type Source } from "../../runs/prediction/prediction.ts";
import { runSource } from "../../runs/prediction/source.ts";
import { planStates } from "../../runs/prediction/states.ts";
import type { Project } from "../../project/open.ts";
import { laterPanel } from "../../presentation/views/later.ts";
import { choicesFor, viewPrediction } from "../../presentation/views/prediction.ts";
import { draftAnalysis, draftScenarios } from "../../workspace/resolve.ts";
import { loadTable } from "../../workspace/tables.ts";
import { id, inProject } from "./procedure.ts";
import { draftOf } from "./projects.ts";
import { begin } from "./queue-procedures.ts";

const periods = id.max(MOST.periods);
const source = { run: id, fixed: z.boolean().optional(), withCurrentData: z.boolean().optional() };

function sourceOf(
  project: Project,
  { run, fixed, withCurrentData }: z.output<z.ZodObject<typeof source>>,
): Source {
  const current = withCurrentData ? draftAnalysis(project, draftOf(project)).analysis : undefined;
  return runSource(project, run, fixed, current);
}

export const predictionProcedures = {
  outlookChoices: inProject({ run: id }, (project, { run }) => choicesFor(project, run)),
  startForecast: inProject(
    {
      ...source,
      horizon: periods,
      period: z.enum(TOTAL_PERIODS).optional(),
      paths: id.max(MOST.paths).optional(),
      scenarios: z.array(z.string()).optional(),
      thresholds: z.record(z.string(), z.number()).optional(),
      future: storedTableSchema.optional(),
    },
    (project, input, workers) => {
      const { future } = input;
      const found = sourceOf(project, input);
      const own = future
        ? withFuture(found.analysis, loadTable(project, [future], { file: future.name }))
        : found.analysis;
      const scenarios = draftScenarios(project, draftOf(project), own, input.scenarios ?? []);
      const analysis = { ...own, settings: { ...own.settings, scenarios } };
      return begin(
        project,
        planForecast(project, { ...found, analysis, future: future?.name }, input),
        workers,
      );
    },
  ),
  startStates: inProject(source, (project, input, workers) =>
    begin(project, planStates(project, sourceOf(project, input), {}), workers),
  ),
  startBacktest: inProject(
    {
      ...source,
      origins: periods.optional(),
      horizon: periods.optional(),
      refit: z.boolean().optional(),
    },
    (project, input, workers) =>
      begin(project, planBacktest(project, sourceOf(project, input), input), workers),
  ),
  outlook: inProject(
    { run: id, name: z.string().optional(), units: z.array(z.string().nullable()).max(100) },
    (project, input) =>
      viewPrediction(project, input.run, input, () =>
        laterPanel(project, input.run, draftOf(project)),
      ),
  ),
};
