/** The likelihood along one parameter, with the others at a fit's estimate. It gives no interval. */

import { evaluateGiven, evaluationWork } from "../stages/evaluate.ts";
import type { RunKind } from "../kind.ts";
import { reportProfile } from "./report.ts";
import type { ProfileSettings } from "./settings.ts";
import { stagesAlong } from "./stages.ts";
import { describeAlong, printPoints } from "./text.ts";

export const SLICE: RunKind<ProfileSettings> = {
  name: "slice",
  stages: (analysis) =>
    stagesAlong(
      analysis,
      { search: 0, evaluation: evaluationWork(analysis, "start") },
      (context, starts, { pointOf }) => evaluateGiven(context, starts, pointOf),
    ),
  describe: (settings) => describeAlong(settings, "Slice along"),
  print(project, run, options) {
    const { report } = reportProfile(project, run.run, options);
    return printPoints(run, report, options.file, SLICE.describe(run.settings));
  },
};
