/** A fit again, with a specific parameter shared or a shared one made specific. */

import { fail } from "../../common/problem.ts";
import { suggest } from "../../common/wording.ts";
import { type Analysis, isEstimated } from "../../input/analysis/analysis.ts";
import { spreadOf } from "../../input/analysis/pools.ts";
import { sizeWalks } from "../../input/analysis/walks.ts";
import { observedUnits } from "../../input/data/panel.ts";
import { layoutOf, toUnitValues } from "../../methods/parameters/layout.ts";
import { startFromValues } from "../../methods/parameters/starts.ts";
import { TUNING } from "../../methods/tuning.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, requireFinished } from "../../project/runs.ts";
import { generousWork } from "../fit/budget.ts";
import { FIT } from "../fit/kind.ts";
import { planFit, wholeWork } from "../fit/plans.ts";
import type { FitSettings } from "../fit/settings.ts";
import { commonSettings, type Limit, type Plan } from "../kind.ts";
import { judgeRun } from "../stored.ts";

export interface SharingOptions {
  parameter: string;
  /** By default, the earlier fit's. */
  time?: string;
  limit?: Limit;
}

export function planSharing(
  project: Project,
  run: number,
  { parameter, ...asked }: SharingOptions,
): Plan {
  const stored = requireFinished(project, run, "refitted");
  const earlier: Analysis<FitSettings> = getAnalysis(project, run);
  const { search: searched, budget } = earlier.settings;
  const best = stored.kind === FIT.name ? findBest(project, run, searched.iterations) : undefined;
  if (!best) fail("no-estimate", `Run ${run} is not a fit, so it cannot be refitted.`);
  const common = commonSettings(earlier.settings);
  const time = asked.time ?? (budget && searched.time);
  const changed = {
    ...earlier,
    settings: {
      ...common,
      parameters: withRoleChanged(earlier, parameter),
      search: { ...common.search, algorithm: "refined", automatic: true, time },
    },
  } satisfies Analysis;
  const { point } = getNumbers(project, run, best);
  const values = toUnitValues(layoutOf(earlier), point);
  const limit = asked.limit ?? (budget && earlier.settings.limit);
  const total = limit?.work ?? (time === undefined ? undefined : wholeWork(earlier.settings));
  const share = judgeRun(project, run).isSettled ? 0 : TUNING.search.earlierShare;
  const settings: FitSettings = {
    ...changed.settings,
    limit,
    continues: { run, point: [...startFromValues(changed.settings, layoutOf(changed), values)] },
    contrast: {
      parameter,
      run,
      parameters: common.parameters,
      point: [...point],
      work: Math.round(share * (total ?? generousWork(changed))),
    },
  };
  return planFit({ ...changed, settings }, total && Math.round((1 - share) * total));
}

function withRoleChanged(analysis: Analysis, name: string): FitSettings["parameters"] {
  const { columns } = layoutOf(analysis);
  const names = columns.map((parameter) => parameter.name);
  const unknown = `\`${name}\` is not among the estimated parameters.`;
  if (!names.includes(name)) fail("unknown-parameter", unknown, {}, suggest(name, names));
  const asked = columns[names.indexOf(name)];
  if (asked.role === "pooled" || asked.pool) {
    const pooled = asked.pool ?? name;
    const message = `\`${pooled}\` is pooled, so its spread already says how much the units differ.`;
    fail(
      "bad-setting",
      message,
      {},
      `Profile \`${spreadOf(pooled)}\` to see whether that could be 0.`,
    );
  }
  if (asked.walk === 0) {
    const message = `\`${name}\` has a walk of 0, so it is not estimated.`;
    fail("bad-setting", message, {}, "Leave its walk out, and fit again.");
  }
  if (observedUnits(analysis.panel).length < 2) {
    fail("bad-setting", "With one unit, a shared parameter and a specific one are the same.");
  }
  const role = asked.role === "shared" ? ("specific" as const) : ("shared" as const);
  const parameters = analysis.settings.parameters.map((parameter) =>
    isEstimated(parameter) && (asked.simplex ?? [name]).includes(parameter.name)
      ? { ...parameter, role }
      : parameter,
  );
  return sizeWalks(parameters, analysis.panel.units, "refined");
}
