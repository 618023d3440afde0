import { type Analysis, isEstimated } from "../../analysis/analysis.ts";
import { DEFAULTS, LIMITS } from "../../analysis/schema.ts";
import { finalCooling } from "../../inference/search.ts";
import { fail } from "../../problems/problem.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { copyIterations } from "../../project/results.ts";
import { getAnalysis, getRun, requireFinished } from "../../project/runs.ts";
import { commonSettings, type Plan } from "../kind.ts";
import { planRepeat } from "../stored.ts";
import { FIT } from "./kind.ts";
import type { FitSettings } from "./settings.ts";

export function planFit(analysis: Analysis<FitSettings>): Plan {
  return { kind: FIT, analysis, pointOf: (start) => FIT.drawStart(analysis, start) };
}

/** Each start goes on from its final swarm's mean, and the cooling from where it was. */
export function planMore(project: Project, run: number, more: number): Plan {
  const stored = requireFinished(project, run, "given more iterations");
  const { search, evaluate, extends: extended }: FitSettings = stored.settings;
  const iterations = search.iterations + more;
  if (stored.kind !== FIT.name || iterations > LIMITS.iterations) {
    const most = LIMITS.iterations.toLocaleString("en");
    fail("bad-setting", `Only a search can be given more iterations, up to ${most} in all.`);
  }
  const settings: FitSettings = {
    ...stored.settings,
    search: { ...search, iterations },
    evaluate: { ...evaluate, at: [...evaluate.at.slice(0, -1), iterations] },
    extends: { run, after: [...(extended?.after ?? []), search.iterations] },
  };
  const repeat = planRepeat(project, run);
  return {
    ...repeat,
    analysis: { ...repeat.analysis, settings },
    inherit: (heir) => copyIterations(project, run, heir, search.iterations),
  };
}

/** A search from a run's best estimate, whose walks begin as small as the run's had become. */
export function planContinuation(project: Project, run: number, seed: number): Plan {
  const { kind, settings } = getRun(project, run);
  const { search } = settings;
  const best = search.iterations > 0 ? findBest(project, run, search.iterations) : undefined;
  if (!best) fail("no-estimate", `Run ${run} has no search to continue from.`, {}, "Run it again.");
  return planFit({
    ...getAnalysis(project, run),
    settings: {
      ...commonSettings(settings),
      seed,
      parameters: settings.parameters.map((parameter) =>
        isEstimated(parameter)
          ? { ...parameter, walk: parameter.walk * finalCooling(search) }
          : parameter,
      ),
      search: kind === FIT.name ? search : { ...search, starts: DEFAULTS.search.starts },
      continues: { run, point: [...getNumbers(project, run, best).point] },
    },
  });
}
