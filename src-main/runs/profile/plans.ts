/** Profiles and slices that are made from a stored run. */

import { fail } from "../../common/problem.ts";
import { formatNumber, listNames } from "../../common/wording.ts";
import { type Analysis, type Settings, withSettings } from "../../input/analysis/analysis.ts";
import { medianOf, pooledAmong, spreadOf } from "../../input/analysis/pools.ts";
import { type EvaluateSettings, LIMITS } from "../../input/analysis/schema.ts";
import { REASONS } from "../../methods/errors/reasons.ts";
import { type Hold, holdOf, type Target } from "../../methods/parameters/hold.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { resolveTarget, withDerivedEstimated } from "../../methods/parameters/targets.ts";
import { cutoffOf, depthFor } from "../../methods/profile/heights.ts";
import { MCAP_DEFAULTS, type Smoothing } from "../../methods/profile/mcap.ts";
import { cooledWalks } from "../../methods/search/search.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import { saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, requireFinished } from "../../project/runs.ts";
import { measurerOf } from "../errors/kind.ts";
import { findErrors } from "../errors/stored.ts";
import { FIT } from "../fit/kind.ts";
import { commonSettings, type Limit, type Plan } from "../kind.ts";
import { uncertaintyOf } from "../stored.ts";
import { rangeAround, spreadValues } from "./design.ts";
import { takeFrom } from "./given.ts";
import { PROFILE, SLICE } from "./kind.ts";
import type { Design, ProfileSettings } from "./settings.ts";
import { sizeClimbs } from "./sizing.ts";

/** The defaults. A search that starts at the estimate has less far to go, so it has at most so many iterations. */
const GRID = { points: 17, searches: 2, iterations: 50 };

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
  /** For a profile by climbs. */
  limit?: Limit;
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
  const common = commonSettings(fitted.settings);
  const { search, evaluate, parameters } = common;
  const best = kind === FIT.name && findBest(project, run, fitted.settings.search.iterations);
  if (!best || best.loglik === null) {
    fail("no-estimate", `Run ${run} is not a fit, so it cannot be profiled.`);
  }
  const { parameter, unit } = resolveTarget(fitted, asked);
  const recast = withDerivedEstimated(fitted, parameter, getNumbers(project, run, best).point);
  const analysis = recast?.analysis ?? fitted;
  const hold = holdOf(analysis, { parameter, unit });
  checkPools(analysis, hold, isByClimbs(common, asked) || asked.iterations === 0);
  const [given, range] = [takeFrom(project, run, best, recast), checkReach(hold, asked)];
  const { level = MCAP_DEFAULTS.level, span = MCAP_DEFAULTS.span, scale = "natural" } = asked;
  const { iterations = Math.min(search.iterations, GRID.iterations), points = GRID.points } = asked;
  const fit = {
    run,
    point: given.best.point,
    loglik: best.loglik,
    log_prior: best.log_prior,
    se: best.se,
  };
  const { error, correction } = knownOf(
    project,
    run,
    hold,
    layoutOf(fitted).units[hold.request.unit ?? -1],
  );
  const design = {
    parameter,
    unit,
    fit,
    values: [],
    scouts: 0,
    points,
    level,
    span,
    scale,
    correction,
  };
  const { particles = evaluate.particles, replicates = evaluate.replicates } = asked.evaluate ?? {};
  const isGiven = (asked.evaluate?.particles ?? asked.evaluate?.replicates) !== undefined;
  const settings: ProfileSettings = {
    ...common,
    seed: asked.seed ?? common.seed,
    parameters: analysis.settings.parameters,
    evaluate: { ...(isGiven ? { particles, replicates } : evaluate), at: [iterations] },
    asked: { search, evaluate, parameters },
    profile: { ...design, searches: 1 },
    limit: asked.limit,
  };
  const planned = { ...analysis, settings };
  const pointOf = (): Float64Array => Float64Array.from(fit.point);
  if (isByClimbs(common, asked)) {
    const grid = (range ?? asked.points) === undefined ? undefined : { range };
    const inherit = (heir: number): void => saveNote(project, heir, "given", "fit", given);
    const sized = sizeClimbs(project, fitted, planned, given, grid);
    return { kind: PROFILE, pointOf, inherit, ...sized };
  }
  const { searches = iterations > 0 ? GRID.searches : 1 } = asked;
  const ends =
    range ?? rangeAround(hold, hold.valueIn(fit.point), depthFor([], cutoffOf(level)), error);
  const values = repeat(spreadValues(hold, scale, ends, points), searches);
  const sizes = {
    starts: values.length,
    iterations,
    particles: asked.particles ?? search.particles,
  };
  const onGrid = withSettings(planned, {
    parameters: cooledWalks(settings),
    search: { ...search, ...sizes },
    profile: { ...design, searches, values },
  });
  return { kind: iterations > 0 ? PROFILE : SLICE, analysis: onGrid, pointOf };
}

/** Without `isSound`, the points would be found by iterated filters. */
function checkPools({ settings }: Analysis, { parameter }: Hold, isSound: boolean): void {
  const { name, role } = parameter;
  if (role === "pooled") {
    const message = `\`${name}\` is pooled, so the likelihood has each unit's value integrated out.`;
    const advice = `Profile ${listNames([medianOf(name), spreadOf(name)], "or")}. The fit gives each unit's interval.`;
    fail("unknown-parameter", message, {}, advice);
  }
  const pooled = pooledAmong(settings.parameters).at(0);
  if (!pooled || isSound) return;
  const message = `Iterated filters cannot estimate the spread of \`${pooled.name}\`.`;
  fail("bad-setting", message, {}, "Leave out the searches, iterations and particles.");
}

/** What the fit found of the held number: its standard error on its estimation scale, and its bias. */
function knownOf(
  project: Project,
  run: number,
  hold: Hold,
  unit?: string,
): Pick<Design, "correction"> & { error?: number } {
  const { uncertainty, bias } = uncertaintyOf(project, run);
  const place = uncertainty.findIndex(
    (one) => one.parameter === hold.parameter.name && one.unit === (unit ?? null),
  );
  if (place < 0) return {};
  const { se, estimate, maximum, derived, reason } = uncertainty[place];
  // A derived value's error is on its natural scale.
  const isOfLog = derived && hold.parameter.domain === "positive";
  const error = se ? (isOfLog ? se / estimate : se) : undefined;
  if (maximum === undefined) return { error, ...(bias?.measurable && { correction: null }) };
  // A number at a boundary has no estimate to move.
  if (se === null && reason !== REASONS.noisy) return {};
  const times =
    findErrors(project, measurerOf(project, run))?.bias?.corrected?.widening[place] ?? 1;
  return {
    error,
    correction: { maximum, estimate, widening: isOfLog ? (times * maximum) / estimate : times },
  };
}

export function sharedTargets(analysis: Analysis): Target[] {
  const { shared } = layoutOf(analysis);
  return shared.length > 0
    ? shared.map(({ name }) => ({ parameter: name }))
    : fail("bad-setting", "No parameter is shared.", {}, "Profile one unit's parameter.");
}

export function repeat<Value>(values: Value[], times: number): Value[] {
  const message = `A profile can have up to ${LIMITS.starts.toLocaleString("en")} searches in all.`;
  if (values.length * times > LIMITS.starts) fail("bad-setting", message);
  return Array.from({ length: times }, () => values).flat();
}

export function checkReach(hold: Hold, { from, to }: Reach): [number, number] | undefined {
  if (from !== undefined && to !== undefined) return checkRange(hold, from, to);
  return (from ?? to) === undefined
    ? undefined
    : fail("bad-setting", "Give both ends of the range, or neither.");
}

export function checkRange(hold: Hold, from: number, to: number): [number, number] {
  const [low, high] = hold.range;
  const empty = `The range from ${formatNumber(from)} to ${formatNumber(to)} is empty.`;
  if (from >= to) fail("bad-setting", empty, {}, "Give the lower end first.");
  if (from > low && to < high) return [from, to];
  const between = `strictly between ${formatNumber(low)} and ${formatNumber(high)}`;
  const message = `\`${hold.parameter.name}\` can be held only ${high === Infinity ? "above 0" : between}.`;
  return fail("bad-setting", message, {}, "Narrow the range.");
}
