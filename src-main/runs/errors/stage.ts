/** The stages that give a run's best estimate its standard errors and intervals. */

import type { Model } from "../../input/language/model.ts";
import { allExpressions, subexpressions } from "../../input/language/walk.ts";
import { errorsOf } from "../../methods/errors/errors.ts";
import { measureInformation } from "../../methods/errors/information.ts";
import { firstFrame, restoreFrame, storeFrame } from "../../methods/objective/frame.ts";
import { derivedAt } from "../../methods/parameters/derived.ts";
import { normalsOf } from "../../methods/parameters/priors.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import { saveNote } from "../../project/notes.ts";
import { commit } from "../stages/answers.ts";
import { scaledPoint, STREAMS, taskIn } from "../stages/objective.ts";
import type { Context, Stage } from "../stages/stage.ts";
import { correctBias } from "./bias.ts";
import { profileUnits } from "./ends.ts";
import { findAxes, findErrors } from "./stored.ts";
import type { IntervalWork } from "./work.ts";

export const PARTS = {
  work: { name: "Measuring standard errors", run: measureErrors },
  bias: { name: "Correcting for bias", run: correctBias },
  ends: { name: "Finding each unit's intervals", run: profileUnits },
};

/** `allowed` may set limits once the earlier stages have ended. */
export function intervalStages(
  planned: IntervalWork,
  allowed?: (context: Context) => IntervalWork,
): Stage[] {
  return (["work", "bias", "ends"] as const).flatMap((part): Stage[] => {
    const [work, { name, run }] = [planned[part], PARTS[part]];
    if (work === undefined) return [];
    return [
      {
        name,
        starts: [1],
        reads: "estimates",
        work: { search: 0, evaluation: work },
        run: (context) => run(context, work, allowed ? (allowed(context)[part] ?? 0) : Infinity),
      },
    ];
  });
}

async function measureErrors(context: Context, work: number, allowed: number): Promise<void> {
  const { project, run, analysis } = context;
  const best = findBest(project, run, analysis.settings.search.iterations);
  if (!best || findErrors(project, run) !== undefined) return;
  const { objective, left } = taskIn(context, STREAMS.errors, work, allowed);
  const { layout } = objective;
  const [point, climbed] = [scaledPoint(context, best), findAxes(project, run)];
  const frame = climbed ? restoreFrame(layout, climbed) : firstFrame(layout, point);
  const found = await measureInformation(objective, point, frame, left);
  const derived = derivedAt(analysis, getNumbers(project, run, best).point);
  const priors = normalsOf(analysis.settings.parameters);
  const errors = found && errorsOf(layout, point, found, rounds(analysis.model), derived, priors);
  commit(project, () => {
    saveNote(project, run, "errors", "best", errors ?? null);
    if (found) saveNote(project, run, "axes", "measured", storeFrame(found.frame));
  });
}

function rounds({ initial, step, observe }: Model): boolean {
  return allExpressions([...initial, ...(step?.body ?? []), ...observe])
    .flatMap(subexpressions)
    .some((part) => part.kind === "call" && ["round", "floor", "ceil"].includes(part.name));
}
