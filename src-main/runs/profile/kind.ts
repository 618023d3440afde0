/** Runs along one parameter: a profile searches the others again at each value, and a slice leaves them as they are. */

import { countOf } from "../../common/wording.ts";
import type { RunKind } from "../kind.ts";
import { gridStage } from "./grid.ts";
import { reportProfile } from "./report.ts";
import type { ProfileSettings } from "./settings.ts";
import { describeAlong, describeInterval, printPoints } from "./text.ts";
import { walkingStage } from "./walking.ts";

export const PROFILE: RunKind<ProfileSettings> = {
  name: "profile",
  stages(analysis) {
    const { climbs } = analysis.settings.profile;
    return [climbs ? walkingStage(analysis, climbs) : gridStage(analysis)];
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

export const SLICE: RunKind<ProfileSettings> = {
  name: "slice",
  stages: (analysis) => [gridStage(analysis)],
  describe: (settings) => describeAlong(settings, "Slice along"),
  print(project, run, options) {
    const { report } = reportProfile(project, run.run, options);
    return printPoints(run, report, options.file, SLICE.describe(run.settings));
  },
};
