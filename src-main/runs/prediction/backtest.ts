/** Forecasts from earlier times, and their scores. */

import { fail } from "../../common/problem.ts";
import { countOf } from "../../common/wording.ts";
import { climb } from "../../methods/climb/climb.ts";
import { climbFrom } from "../../methods/climb/state.ts";
import { storeFrame } from "../../methods/objective/frame.ts";
import { gridOf } from "../../methods/prediction/grid.ts";
import { layoutOf, toUnitValues } from "../../methods/parameters/layout.ts";
import { toEstimationPoint } from "../../methods/parameters/scales.ts";
import {
  type Backtest,
  backtest,
  type BacktestDesign,
  originsOf,
  type Refit,
  sizeBacktest,
  type Sweep,
} from "../../methods/prediction/backtest.ts";
import { type Belief, pointOfBelief } from "../../methods/prediction/draws.ts";
import type { Project } from "../../project/open.ts";
import { generousWork } from "../fit/budget.ts";
import type { Plan, RunKind } from "../kind.ts";
import { naturalPoint, taskIn, toleranceOf } from "../stages/objective.ts";
import type { Context } from "../stages/stage.ts";
import {
  describePrediction,
  describeUncertainty,
  failureOf,
  planPrediction,
  type PredictionOptions,
  type PredictionSettings,
  printPrediction,
  sizesOf,
  type Source,
  stagesFor,
} from "./prediction.ts";
import { findResult, requireRows } from "./results.ts";
import { formatBacktest } from "./text.ts";

/** Of what a search may take if it is given no time, the most for each origin. */
const REFIT_SHARE = 0.2;

interface BacktestSettings extends PredictionSettings {
  design: BacktestDesign & {
    /** The passes for each origin, if the parameters are fitted again there. */
    refit?: number;
    /** Null for given values, of which it is not known. */
    sawLaterData: boolean | null;
  };
}

export interface BacktestOptions extends PredictionOptions, Partial<Sweep> {
  /** By default, if any parameter is estimated. */
  refit?: boolean;
}

function sizeOf({ design: { origins, horizon, refit } }: BacktestSettings): string {
  return [
    "Backtest",
    countOf(origins, "origin"),
    countOf(horizon, "period"),
    ...(refit ? ["refitted"] : []),
  ].join(" · ");
}

export function backtestOf(
  project: Project,
  run: number,
  units?: (string | null)[],
): Backtest | undefined {
  return findResult(project, run, units) as Backtest | undefined;
}

/** Each origin climbs from the one before it, so only the first begins at an estimate that has seen later data. */
function refitter(context: Context, belief: Belief, work: number): Refit {
  const layout = layoutOf(context.analysis);
  let point = pointOfBelief(context.analysis, belief);
  return async (panel, origin, execution) => {
    const analysis = { ...context.analysis, panel };
    const { objective, left } = taskIn({ ...context, analysis, execution }, [origin], work);
    const begun = climbFrom(objective, toEstimationPoint(layout, point));
    const top = await climb(objective, begun, { tolerance: toleranceOf(analysis, "last"), left });
    point = naturalPoint(context, top.point);
    return {
      values: [...new Map([...belief.values, ...toUnitValues(layout, point)])],
      // The climb's axes are one standard error long, by these data alone.
      spread: belief.spread && { ...belief.spread, axes: storeFrame(top.frame) },
    };
  };
}

export const BACKTEST: RunKind<BacktestSettings> = {
  name: "backtest",
  stages(analysis) {
    const { design } = analysis.settings;
    const { refit, origins, draws, particles } = design;
    return stagesFor(
      "Backtesting",
      refit ? origins * (refit + draws * particles) : draws * particles,
      (context, belief) =>
        backtest(
          analysis,
          belief,
          design,
          context.execution,
          refit ? refitter(context, belief, refit) : undefined,
        ),
    );
  },
  describe: (settings) => describePrediction(settings, sizeOf(settings)),
  failure: failureOf,
  print(project, report, { file }) {
    const found = backtestOf(project, report.run);
    const result = found && {
      problems: found.problems,
      fields: { ...found, saw_later_data: report.settings.design.sawLaterData },
      paragraphs: formatBacktest(found),
    };
    return printPrediction(report, file, sizeOf(report.settings), result);
  },
};

export function planBacktest(project: Project, source: Source, options: BacktestOptions): Plan {
  const { analysis, fittedTo } = source;
  const sweep = sizeBacktest(analysis.panel, options);
  const { timeAt, isAtMost } = gridOf(analysis.panel);
  const isEstimated = layoutOf(analysis).columns.length > 0;
  const { refit: isRefitted = isEstimated } = options;
  if (isRefitted && !isEstimated) {
    const message = "No parameter is estimated, so there is nothing to fit again.";
    fail("nothing-estimated", message, {}, "Leave the refit out.");
  }
  const { units, columns } = analysis.panel;
  requireRows(
    2 * sweep.origins * sweep.horizon * units.length * columns.length,
    "origins or periods",
  );
  const sawLaterData = isRefitted
    ? false
    : fittedTo === undefined
      ? null
      : !isAtMost(fittedTo, timeAt(originsOf(sweep)[0]));
  const seen = isRefitted
    ? "The parameters were fitted again at each origin, to the data up to it, by climbing from the estimate."
    : sawLaterData === null
      ? "If the given parameters were fitted to these data, they have seen the later data that they are scored on, and the scores flatter the model."
      : sawLaterData
        ? "The parameters were fitted to the later data that they are scored on, so the scores flatter the model. A refit at each origin is a fair test."
        : "The parameters were fitted to data up to the first origin only.";
  const sizes = sizesOf(source, options);
  const notes = [
    seen,
    ...(isRefitted && source.belief.spread
      ? [
          `Their uncertainty is included: they were drawn ${sizes.draws} times from each origin's quadratic approximation.`,
        ]
      : describeUncertainty(source, sizes)),
    ...(analysis.panel.covariates.length > 0
      ? ["Covariates are taken as they turned out to be."]
      : []),
    "A lower weighted interval score (WIS) is better. The baseline is the last value, with the spread of past differences.",
  ];
  const refit = isRefitted ? Math.round(REFIT_SHARE * generousWork(analysis)) : undefined;
  return planPrediction(
    project,
    BACKTEST,
    source,
    { design: { ...sizes, ...sweep, refit, sawLaterData } },
    { notes },
    options,
  );
}
