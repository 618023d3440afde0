/** Profiles and slices that are made from a stored run. */

import { type Analysis, isEstimated, type Settings } from "../../input/analysis/analysis.ts";
import { type EvaluateSettings, LIMITS } from "../../input/analysis/schema.ts";
import { sizeWalks } from "../../input/analysis/walks.ts";
import { type Hold, holdOf, type Target } from "../../methods/parameters/hold.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { finalCooling } from "../../methods/search/search.ts";
import { resolveTarget, withDerivedEstimated } from "../../methods/parameters/targets.ts";
import { fail } from "../../common/problem.ts";
import { formatNumber } from "../../common/wording.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, requireFinished } from "../../project/runs.ts";
import { MCAP_DEFAULTS } from "../../methods/profile/mcap.ts";
import { FIT } from "../fit/kind.ts";
import { commonSettings, type Plan } from "../kind.ts";
import { SLICE } from "./slice.ts";
import { leastClimb } from "./climbed/budget.ts";
import { saveGiven, takeFrom } from "./climbed/given.ts";
import { planClimbs } from "./climbed/plan.ts";
import { pilotValues, spreadValues } from "./design.ts";
import { PROFILE } from "./kind.ts";
import { type Design, type ProfileSettings, type Smoothing } from "./settings.ts";

const PROFILE_DEFAULTS = { points: 17, searches: 2 };

/** A search that starts at the estimate has less far to go. */
const MOST_ITERATIONS = 50;

export interface Reach {
  from?: number;
  to?: number;
  points?: number;
}

export interface ProfileOptions extends Target, Reach, Partial<Smoothing> {
  searches?: number;
  /** 0 makes a slice, in which the other parameters stay as they are. */
  iterations?: number;
  particles?: number;
  evaluate?: Partial<EvaluateSettings>;
  seed?: number;
  /** For a profile by climbs, in passes. */
  work?: number;
}

/** Any size of an iterated filter asks for one at each point, and so does the paper's algorithm. */
export function isByClimbs(
  { search }: Settings,
  { searches, iterations, particles }: Partial<ProfileOptions>,
): boolean {
  return search.algorithm !== "paper" && (searches ?? iterations ?? particles) === undefined;
}

export function planProfile(project: Project, run: number, asked: ProfileOptions): Plan {
  const { kind } = requireFinished(project, run, "profiled");
  const fitted = getAnalysis(project, run);
  const { search, evaluate } = commonSettings(fitted.settings);
  const best =
    kind === FIT.name ? findBest(project, run, fitted.settings.search.iterations) : undefined;
  if (!best || best.loglik === null) {
    fail("no-estimate", `Run ${run} is not a fit, so it cannot be profiled.`);
  }
  const options = { ...asked, ...resolveTarget(fitted, asked) };
  const recast = withDerivedEstimated(
    fitted,
    options.parameter,
    getNumbers(project, run, best).point,
  );
  const analysis = recast?.analysis ?? fitted;
  const { settings } = analysis;
  const hold = holdOf(analysis, options);
  const given = takeFrom(project, run, best, hold, recast);
  const { point } = given.best;
  const {
    parameter,
    unit,
    scale = "natural",
    iterations = Math.min(search.iterations, MOST_ITERATIONS),
  } = options;
  const {
    points = PROFILE_DEFAULTS.points,
    searches = iterations > 0 ? PROFILE_DEFAULTS.searches : 1,
  } = options;
  const range = checkReach(hold, options);
  const pilots = range ? [] : pilotValues(hold, hold.valueIn(point));
  const round = range
    ? spreadValues(hold, scale, range, points)
    : new Array<null>(points).fill(null);
  const profile: Design = {
    parameter,
    unit,
    fit: { run, point, loglik: best.loglik, se: best.se },
    values: [...pilots, ...repeat(round, searches)],
    scouts: pilots.length,
    points,
    searches,
    level: options.level ?? MCAP_DEFAULTS.level,
    span: options.span ?? MCAP_DEFAULTS.span,
    scale,
  };
  if (isByClimbs(settings, options)) {
    const grid = (range ?? options.points) === undefined ? undefined : { range };
    const design = { ...profile, values: [], scouts: 0, searches: 1 };
    return planClimbs(project, analysis, given, design, hold, { ...options, grid });
  }
  const particles = options.particles ?? search.particles;
  const isRepaired = iterations > 0 && search.algorithm !== "paper";
  if (isRepaired) profile.repairs = Math.max(2 * iterations * particles, leastClimb(analysis));
  const planned: ProfileSettings = {
    ...commonSettings(settings),
    seed: options.seed ?? settings.seed,
    parameters: warmWalks({ ...analysis, settings: commonSettings(settings) }),
    search: {
      ...search,
      starts: profile.values.length,
      iterations,
      particles,
    },
    evaluate: {
      particles: options.evaluate?.particles ?? evaluate.particles,
      replicates: options.evaluate?.replicates ?? evaluate.replicates,
      at: [iterations],
    },
    profile,
  };
  return {
    kind: iterations > 0 ? PROFILE : SLICE,
    analysis: { ...analysis, settings: planned },
    pointOf: () => Float64Array.from(point),
    inherit: (heir) => isRepaired && saveGiven(project, heir, given),
  };
}

export function sharedTargets(analysis: Analysis): Target[] {
  const { shared } = layoutOf(analysis);
  return shared.length > 0
    ? shared.map(({ name }) => ({ parameter: name }))
    : fail("bad-setting", "No parameter is shared.", {}, "Profile one unit's parameter.");
}

/** As small as the fit's had become, and in the refined search no larger than the default. */
function warmWalks({ panel, settings: { parameters, search } }: Analysis): Settings["parameters"] {
  const defaults = sizeWalks(
    parameters.map((parameter) => ({ ...parameter, isWalkChosen: true })),
    panel.units,
    search.algorithm,
  );
  return parameters.map((parameter, index) => {
    const usual = defaults[index];
    if (!isEstimated(parameter) || !isEstimated(usual)) return parameter;
    return { ...parameter, walk: Math.min(parameter.walk * finalCooling(search), usual.walk) };
  });
}

export function repeat<Value>(values: Value[], times: number): Value[] {
  if (values.length * times > LIMITS.starts) {
    fail(
      "bad-setting",
      `A profile can have up to ${LIMITS.starts.toLocaleString("en")} searches in all.`,
    );
  }
  return Array.from({ length: times }, () => values).flat();
}

export function checkReach(hold: Hold, { from, to }: Reach): [number, number] | undefined {
  if (from !== undefined && to !== undefined) return checkRange(hold, from, to);
  return (from ?? to) === undefined
    ? undefined
    : fail("bad-setting", "Give both ends of the range, or neither.");
}

export function checkRange(
  { parameter, range: [low, high] }: Hold,
  from: number,
  to: number,
): [number, number] {
  if (from >= to) {
    fail(
      "bad-setting",
      `The range from ${formatNumber(from)} to ${formatNumber(to)} is empty.`,
      {},
      "Give the lower end first.",
    );
  }
  if (from > low && to < high) return [from, to];
  const inside =
    high === Infinity
      ? "above 0"
      : `strictly between ${formatNumber(low)} and ${formatNumber(high)}`;
  return fail(
    "bad-setting",
    `\`${parameter.name}\` can be held only ${inside}.`,
    {},
    "Narrow the range.",
  );
}
