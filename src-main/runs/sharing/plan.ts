/** A fit again, with one parameter's role changed. */

import { fail } from "../../common/problem.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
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
import { workForCalibration } from "./calibration.ts";
import { findAsked, type Role, withRole } from "./roles.ts";

export interface SharingOptions {
  parameter: string;
  role?: Role;
  /** By default, the earlier fit's. */
  time?: string;
  limit?: Limit;
}

export function planSharing(
  project: Project,
  run: number,
  { parameter: name, role, ...asked }: SharingOptions,
): Plan {
  const stored = requireFinished(project, run, "refitted");
  const earlier: Analysis<FitSettings> = getAnalysis(project, run);
  const { search: searched, budget } = earlier.settings;
  const best = stored.kind === FIT.name ? findBest(project, run, searched.iterations) : undefined;
  if (!best) fail("no-estimate", `Run ${run} is not a fit, so it cannot be refitted.`);
  const parameter = findAsked(earlier, name);
  const common = commonSettings(earlier.settings);
  const time = asked.time ?? (budget && searched.time);
  const changed = {
    ...earlier,
    settings: {
      ...common,
      parameters: withRole(earlier, parameter, role),
      search: { ...common.search, algorithm: "refined", automatic: true, time },
    },
  } satisfies Analysis;
  const { point } = getNumbers(project, run, best);
  const values = toUnitValues(layoutOf(earlier), point);
  const limit = asked.limit ?? (budget && earlier.settings.limit);
  const total = limit?.work ?? (time === undefined ? undefined : wholeWork(earlier.settings));
  const share = judgeRun(project, run).isSettled ? 0 : TUNING.search.earlierShare;
  const whole = total ?? generousWork(changed);
  const isPooled = [parameter.role, role].includes("pooled");
  const calibration = isPooled
    ? 0
    : workForCalibration(earlier, changed, whole, total !== undefined);
  const settings: FitSettings = {
    ...changed.settings,
    limit,
    continues: { run, point: [...startFromValues(changed.settings, layoutOf(changed), values)] },
    contrast: {
      parameter: parameter.name,
      run,
      parameters: common.parameters,
      point: [...point],
      work: Math.round(share * whole),
      ...(calibration > 0 && { calibration }),
    },
  };
  return planFit({ ...changed, settings }, total && Math.round((1 - share) * total) - calibration);
}
