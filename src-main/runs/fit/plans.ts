import { sum } from "../../common/moments.ts";
import { fail, type Problem, warning } from "../../common/problem.ts";
import { countOf, listNames } from "../../common/wording.ts";
import { type Analysis, withSettings } from "../../input/analysis/analysis.ts";
import { LIMITS } from "../../input/analysis/schema.ts";
import { SIZES } from "../../input/analysis/sizes.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { startFromValues } from "../../methods/parameters/starts.ts";
import { pointUnder } from "../../methods/parameters/targets.ts";
import { cooledWalks } from "../../methods/search/search.ts";
import { TUNING } from "../../methods/tuning.ts";
import { copyOfPurposes, findBest, getNumbers } from "../../project/estimates.ts";
import { copyNotes } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { copyIterations } from "../../project/results.ts";
import { getAnalysis, getRun, requireFinished } from "../../project/runs.ts";
import { type IntervalWork, setAsideFrom, wholeOf, workForIntervals } from "../errors/work.ts";
import { commonSettings, type Plan, warnOfShortTime } from "../kind.ts";
import { estimateFor } from "./estimate.ts";
import type { Design } from "../profile/settings.ts";
import { workOfStage } from "../stages/stage.ts";
import { planRepeat } from "../stored.ts";
import { generousWork, withBudget } from "./budget.ts";
import { FIT } from "./kind.ts";
import type { FitSettings } from "./settings.ts";

/** `whole` is what the analysis's time comes to on so many `threads`, in particles taken once through the panel. */
export function planFit(asked: Analysis<FitSettings>, whole?: number, threads?: number): Plan {
  const aside = whole === undefined ? undefined : setAsideFrom(asked, whole);
  const work = aside && Number(whole) - wholeOf(aside);
  const analysis = asked.settings.search.automatic
    ? withBudget(asked, work, threads)
    : cutTo(asked, work);
  return {
    kind: FIT,
    analysis: withErrors(analysis, aside),
    pointOf: (start) => FIT.drawStart(analysis, start),
    warnings: work === undefined ? [] : warnOfTime(asked, analysis, work),
  };
}

/** The analysis, with a search that begins at the `values`. Its roles stay, so they may be those of another variant. */
export function beginningAt(analysis: Analysis, values: UnitValues): Analysis<FitSettings> {
  const layout = layoutOf(analysis);
  if (!layout.columns.some(({ name }) => values.has(name))) {
    const names = listNames(
      layout.columns.map(({ name }) => name),
      "or",
    );
    fail("missing-column", `The table has no value for ${names}, so a search cannot begin at it.`);
  }
  const point = [...startFromValues(analysis.settings, layout, values)];
  return withSettings<FitSettings>(analysis, { continues: { point } });
}

/** What a search that chose its sizes was given, with its standard errors. */
export function wholeWork({ budget, uncertainty }: FitSettings): number | undefined {
  return budget && budget.work + wholeOf(uncertainty ?? { work: 0 });
}

/** The work of the search that a run comes from, however many refits lie between. */
export function firstWork(settings: FitSettings & { profile?: Design }): number | undefined {
  return settings.continues?.fitted ?? wholeWork(settings) ?? settings.profile?.climbs?.fitted;
}

/** With the most iterations that the work allows, if it is too little for those given. */
function cutTo(asked: Analysis<FitSettings>, work = Infinity): Analysis<FitSettings> {
  const { search, evaluate } = asked.settings;
  const cut = (iterations: number): Analysis<FitSettings> =>
    withSettings(asked, {
      search: { ...search, iterations },
      evaluate: { ...evaluate, at: [...evaluate.at.filter((at) => at < iterations), iterations] },
      asked: { search, evaluate },
    });
  if (work === Infinity || workOf(asked) <= work) return asked;
  let [fits, tooMany] = [1, search.iterations];
  while (tooMany - fits > 1) {
    const middle = Math.floor((fits + tooMany) / 2);
    [fits, tooMany] = workOf(cut(middle)) <= work ? [middle, tooMany] : [fits, middle];
  }
  return cut(fits);
}

/** Of the search alone. */
export function workOf(analysis: Analysis<FitSettings>): number {
  const alone = withSettings(analysis, { uncertainty: undefined, contrast: undefined });
  return sum(FIT.stages(alone).map(workOfStage));
}

function withErrors(analysis: Analysis<FitSettings>, most?: IntervalWork): Analysis<FitSettings> {
  const uncertainty = workForIntervals(analysis, workOf(analysis), most);
  return withSettings(analysis, { uncertainty });
}

function warnOfTime(asked: Analysis, planned: Analysis<FitSettings>, work: number): Problem[] {
  const [wanted, given] = [asked, planned].map(({ settings }) => settings.search.iterations);
  const times = workOf(planned) / work;
  if (times > 1 / TUNING.time.planned) return [warnOfShortTime("even the least search", times)];
  if (given >= wanted || planned.settings.budget) return [];
  const message = `The time allows ${countOf(given, "iteration")} of the ${wanted.toLocaleString("en")} that were asked for.`;
  return [warning("short-time", message, {}, "Give it more time.")];
}

/**
 * Each start goes on from its estimate, and the cooling from where it was. In a search that chose its sizes,
 * only the starts that were kept go on, and then climb again with twice the work.
 */
export function planMore(project: Project, run: number, more: number): Plan {
  const stored = requireFinished(project, run, "given more iterations");
  const { search, evaluate, extends: extended, budget }: FitSettings = stored.settings;
  const iterations = search.iterations + more;
  if (stored.kind !== FIT.name || iterations > LIMITS.iterations) {
    const most = LIMITS.iterations.toLocaleString("en");
    fail("bad-setting", `Only a search can be given more iterations, up to ${most} in all.`);
  }
  const settings: FitSettings = {
    ...stored.settings,
    limit: undefined,
    search: { ...search, iterations },
    evaluate: { ...evaluate, at: [...evaluate.at.slice(0, -1), iterations] },
    extends: { run, after: [...(extended?.after ?? []), search.iterations] },
    ...(budget && {
      budget: { ...budget, climbing: { ...budget.climbing, work: 2 * budget.climbing.work } },
    }),
  };
  const repeat = planRepeat(project, run);
  return {
    ...repeat,
    analysis: withErrors({ ...repeat.analysis, settings }),
    inherit(heir) {
      copyNotes(project, run, heir, "given");
      copyIterations(project, run, heir, search.iterations);
      if (budget) copyOfPurposes(project, run, heir, ["trial"]);
    },
  };
}

/**
 * A search from a run's best estimate. With given sizes, its walks begin as small as the run's had become.
 * Otherwise fresh starts race that estimate, with as much work as the run had.
 */
export function planContinuation(project: Project, run: number, seed: number): Plan {
  const { kind, settings } = getRun(project, run);
  const { search } = settings;
  const best = search.iterations > 0 ? findBest(project, run, search.iterations) : undefined;
  if (!best) fail("no-estimate", `Run ${run} has no search to continue from.`, {}, "Run it again.");
  const stored = getAnalysis(project, run);
  const asked = commonSettings(settings);
  const point = pointUnder(asked.parameters, stored, getNumbers(project, run, best).point);
  const common = { ...asked, seed, continues: { run, point } };
  const work = firstWork(settings);
  const limit = wholeWork(settings) === undefined ? undefined : (settings as FitSettings).limit;
  if (work !== undefined) return planFit({ ...stored, settings: { ...common, limit } }, work);
  const { automatic, ...sized } = search;
  const starts = kind === FIT.name ? search.starts : SIZES.starts;
  const sizes = { parameters: cooledWalks({ ...asked, search }), search: { ...sized, starts } };
  return planFit({ ...stored, settings: { ...common, ...sizes } });
}

/** A search on newer data, in which the estimate races a few fresh starts, with a share of the work that the first fit had. */
export function planRefit(project: Project, run: number, current: Analysis, seed: number): Plan {
  const { analysis, point } = estimateFor(project, run, current);
  const { time, ...untimed } = analysis.settings.search;
  const search = { ...untimed, algorithm: "refined", automatic: true } as const;
  const fitted = firstWork(getRun(project, run).settings) ?? generousWork(analysis);
  const continues = { run, point: [...point], fitted };
  // Its standard errors are no easier to measure than the first fit's were.
  const uncertainty = workForIntervals(analysis, fitted);
  const asked = withSettings<FitSettings>(analysis, { seed, search, continues, uncertainty });
  const planned = withBudget(asked, Math.round(TUNING.search.refitShare * fitted));
  return { kind: FIT, analysis: planned, pointOf: (start) => FIT.drawStart(planned, start) };
}
