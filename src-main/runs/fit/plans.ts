import { type Analysis, isEstimated } from "../../input/analysis/analysis.ts";
import { LIMITS } from "../../input/analysis/schema.ts";
import { SIZES } from "../../input/analysis/sizes.ts";
import { finalCooling } from "../../methods/search/search.ts";
import { fail, type Problem, warning } from "../../common/problem.ts";
import { countOf } from "../../common/wording.ts";
import { copyOfPurposes, findBest, getNumbers } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { copyIterations } from "../../project/results.ts";
import { getAnalysis, getRun, requireFinished } from "../../project/runs.ts";
import { workOfStage } from "../stages/stage.ts";
import { sum } from "../../common/moments.ts";
import { commonSettings, type Plan } from "../kind.ts";
import { estimateFor } from "../prediction/source.ts";
import type { ProfileSettings } from "../profile/settings.ts";
import { planRepeat } from "../stored.ts";
import { generousWork, withBudget } from "./automatic/budget.ts";
import { setAsideFrom, workForErrors } from "./errors.ts";
import { FIT } from "./kind.ts";
import type { FitSettings } from "./settings.ts";

/** A time is turned into work with about this much to spare. */
const OVERRUN = 1.25;

/** `whole` is what the analysis's time comes to on so many `threads`, in particles taken once through the panel. */
export function planFit(asked: Analysis<FitSettings>, whole?: number, threads?: number): Plan {
  const aside = whole && setAsideFrom(asked, whole);
  const work = whole && whole - Number(aside);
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

/** What a search that chose its sizes was given, with its standard errors. */
export function wholeWork({ budget, uncertainty }: FitSettings): number | undefined {
  return budget && budget.work + (uncertainty?.work ?? 0);
}

/** With the most iterations that the work allows, if it is too little for those given. */
function cutTo(asked: Analysis<FitSettings>, work = Infinity): Analysis<FitSettings> {
  const { search, evaluate } = asked.settings;
  const cut = (iterations: number): Analysis<FitSettings> => ({
    ...asked,
    settings: {
      ...asked.settings,
      search: { ...search, iterations },
      evaluate: { ...evaluate, at: [...evaluate.at.filter((at) => at < iterations), iterations] },
      asked: { search, evaluate },
    },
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
  const settings = { ...analysis.settings, uncertainty: undefined, contrast: undefined };
  return sum(FIT.stages({ ...analysis, settings }).map(workOfStage));
}

function withErrors(analysis: Analysis<FitSettings>, most = Infinity): Analysis<FitSettings> {
  const uncertainty = { work: Math.min(workForErrors(analysis, workOf(analysis)), most) };
  return { ...analysis, settings: { ...analysis.settings, uncertainty } };
}

function warnOfTime(asked: Analysis, planned: Analysis<FitSettings>, work: number): Problem[] {
  const [wanted, given] = [asked, planned].map(({ settings }) => settings.search.iterations);
  const times = workOf(planned) / work;
  const message =
    times > OVERRUN
      ? `The time is too short for even the least search, which takes about ${times.toPrecision(2)} times as long.`
      : given < wanted && !planned.settings.budget
        ? `The time allows ${countOf(given, "iteration")} of the ${wanted.toLocaleString("en")} that were asked for.`
        : undefined;
  return message ? [warning("short-time", message, {}, "Give it more time.")] : [];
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
  const continues = { run, point: [...getNumbers(project, run, best).point] };
  const common = { ...commonSettings(settings), seed, continues };
  const work =
    wholeWork(settings) ?? (settings as Partial<ProfileSettings>).profile?.climbs?.fitted;
  if (work !== undefined) return planFit({ ...stored, settings: common }, work);
  const { automatic, ...sized } = search;
  return planFit({
    ...stored,
    settings: {
      ...common,
      parameters: settings.parameters.map((parameter) =>
        isEstimated(parameter)
          ? { ...parameter, walk: parameter.walk * finalCooling(search) }
          : parameter,
      ),
      search: kind === FIT.name ? sized : { ...sized, starts: SIZES.starts },
      evaluate: settings.evaluate,
    },
  });
}

/** A search on newer data, in which the estimate races a few fresh starts, with a third of the work that its fit had. */
export function planRefit(project: Project, run: number, current: Analysis, seed: number): Plan {
  const { analysis, point } = estimateFor(project, run, current);
  const search = { ...analysis.settings.search, algorithm: "refined", automatic: true } as const;
  const fitted = wholeWork(getRun(project, run).settings) ?? generousWork(analysis);
  const settings = { ...analysis.settings, seed, search, continues: { run, point: [...point] } };
  return { ...planFit({ ...analysis, settings }, Math.round(fitted / 3)), warnings: [] };
}
