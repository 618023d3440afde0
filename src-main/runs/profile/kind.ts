/** Searches that each hold one parameter at a value. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { startAt } from "../../methods/search/search.ts";
import { countOf } from "../../common/wording.ts";
import { failStart } from "../../project/results.ts";
import { evaluationStage } from "../stages/estimates.ts";
import { iterate } from "../stages/iterate.ts";
import { partOf, type Stage } from "../stages/stage.ts";
import type { RunKind } from "../kind.ts";
import { repairingStage } from "./climbed/repairs.ts";
import { climbingStage } from "./climbed/stage.ts";
import { reportProfile } from "./report.ts";
import type { ProfileSettings } from "./settings.ts";
import { stagesAlong } from "./stages.ts";
import { describeAlong, describeInterval, printPoints } from "./text.ts";

export const PROFILE: RunKind<ProfileSettings> = {
  name: "profile",
  stages(analysis) {
    const { profile } = analysis.settings;
    if (profile.climbs) return [climbingStage(analysis, profile.climbs)];
    const repairing = profile.repairs ? [repairingStage(profile, profile.repairs)] : [];
    return [...searchingStages(analysis), ...repairing];
  },
  describe: (settings) =>
    settings.profile.climbs
      ? { ...describeAlong(settings, "Profile of", ["by Newton steps"]), mayEndEarly: true }
      : describeAlong(settings, "Profile of", [
          `${settings.profile.searches} × ${countOf(settings.search.iterations, "iteration")}`,
          countOf(settings.search.particles, "particle"),
        ]),
  print(project, run, options) {
    const { report } = reportProfile(project, run.run, options);
    return printPoints(run, report, options.file, PROFILE.describe(run.settings), [
      run.status === "finished" || report.mle !== null ? describeInterval(report) : "",
      report.better
        ? `To go on from the better estimate: panelfit continue "${options.file}" ${run.run}`
        : "",
    ]);
  },
};

function searchingStages(analysis: Analysis<ProfileSettings>): Stage[] {
  const { iterations, particles } = analysis.settings.search;
  const work = { ...evaluationStage(analysis).work, search: iterations * particles };
  const searchShare = work.search / (work.search + work.evaluation);
  return stagesAlong(analysis, work, async (context, starts, { hold, pointOf }) => {
    await iterate(partOf(context, 0, searchShare), starts, {
      first: 1,
      last: iterations,
      end: iterations,
      hold: hold.request,
      begin: (start) => startAt(layoutOf(analysis), start, pointOf(start)),
      onFailure: (start, failure) => failStart(context.project, context.run, start, failure),
    });
    // Rounding and averaging may have moved the held value a little.
    await evaluationStage(analysis, (candidate) => ({
      ...candidate,
      point: () => pointOf(candidate.start, candidate.point()),
    })).run(partOf(context, searchShare, 1), starts);
  });
}
