/** Simulations over the data. */

import { type Analysis, isEstimated } from "../../input/analysis/analysis.ts";
import type { Draft } from "../../input/analysis/draft.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import type { Execution } from "../../engine/execution.ts";
import { layoutOf, toUnitValues } from "../../methods/parameters/layout.ts";
import { simulateStarts } from "../../methods/simulation/simulate-starts.ts";
import { type Simulations, simulateUnits } from "../../methods/simulation/simulate.ts";
import { describeDomain, isInDomain } from "../../input/language/domain.ts";
import { labelsOf } from "../../input/language/model.ts";
import { fail, type Problem } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis } from "../../project/runs.ts";
import { sum } from "../../common/moments.ts";
import { quantile } from "../../common/quantile.ts";
import { analysisAtDefaults, analysisWithRoles } from "../../workspace/resolve.ts";
import { pointOf } from "./results.ts";
import { keepUnits, type SeriesSet, thinSeries } from "./series.ts";
import { failUndrawn, shownOf } from "../../methods/simulation/shown.ts";

const PROBABILITIES = [0.05, 0.25, 0.5, 0.75, 0.95];

/** Fewer under the sliders and the editor, which must keep up with a hand. */
const REPLICATES = { sliders: 64, starts: 40, estimates: 256 };

const NOTHING: Simulations = { units: [], width: 0, replicates: 0 };

export interface Selection {
  units: string[];
  /** By default the first that the model observes, or its total. */
  column?: string;
}

export function simulateDraft(
  project: Project,
  draft: Draft,
  values: Record<string, number>,
  selection: Selection,
): Promise<SeriesSet> {
  const hasFormulas = Object.values(draft.parameters).some(({ role }) => role === "formula");
  const analysis = hasFormulas
    ? analysisWithRoles(project, draft)
    : analysisAtDefaults(project, draft);
  const inEachUnit = (value: number): number[] => analysis.panel.units.map(() => value);
  // What a formula brings has no slider and no default.
  const given: UnitValues = new Map(
    analysis.settings.parameters
      .filter(isEstimated)
      .filter((one) => one.default === undefined)
      .map(({ name, start: [low, high] }) => [name, inEachUnit((low + high) / 2)]),
  );
  for (const [name, value] of Object.entries(values)) {
    const domain = analysis.model.parameters.find((parameter) => parameter.name === name)?.domain;
    if (!domain) continue;
    if (!isInDomain(value, domain)) {
      fail("bad-parameter", `\`${name}\` must be ${describeDomain(domain)}, not ${value}.`);
    }
    given.set(name, inEachUnit(value));
  }
  return simulateBands(analysis, given, selection, REPLICATES.sliders, {});
}

/** What a search would begin from: the bands are over random starts, each simulated once. */
export async function simulateDraftStarts(
  project: Project,
  draft: Draft,
  selection: Selection,
): Promise<SeriesSet & { problems: Problem[] }> {
  const whole = analysisWithRoles(project, draft);
  const analysis = { ...whole, panel: keepUnits(whole.panel, selection.units) };
  const { problems, ...simulated } =
    analysis.panel.units.length > 0
      ? await simulateStarts(analysis, REPLICATES.starts, { threads: 1 })
      : { ...NOTHING, problems: [] };
  return { ...toBands(analysis, simulated, selection.column), problems };
}

export function simulateEstimate(
  project: Project,
  run: number,
  start: number | undefined,
  selection: Selection,
  execution: Execution = {},
): Promise<SeriesSet> {
  const analysis = getAnalysis(project, run);
  const values = toUnitValues(layoutOf(analysis), pointOf(project, run, start));
  return simulateBands(analysis, values, selection, REPLICATES.estimates, execution);
}

async function simulateBands(
  analysis: Analysis,
  values: UnitValues,
  selection: Selection,
  replicates: number,
  execution: Execution,
): Promise<SeriesSet> {
  const panel = keepUnits(analysis.panel, selection.units);
  const places = panel.units.map((unit) => analysis.panel.units.indexOf(unit));
  const own = new Map([...values].map(([name, all]) => [name, places.map((u) => all[u])]));
  const chosen = { ...analysis, panel };
  const simulated =
    places.length > 0 ? await simulateUnits(chosen, own, replicates, execution) : NOTHING;
  return toBands(chosen, simulated, selection.column);
}

function toBands(
  analysis: Analysis,
  { units, width, replicates }: Simulations,
  column?: string,
): SeriesSet {
  const { panel } = analysis;
  const all = shownOf(analysis);
  if (all.length === 0) failUndrawn();
  const shown = all.find(({ name }) => name === column) ?? all[0];
  const series = panel.units.map((unit, u) => {
    const totals = unit.times.map((_, n) => {
      const parts = shown.isObserved
        ? shown.places.map((place) => unit.observations[place][n])
        : [null];
      return parts.every((part) => part !== null) ? sum(parts) : null;
    });
    const drawn = (replicate: number, n: number): number => {
      const row = (replicate * unit.times.length + n) * width;
      let total = 0;
      for (const place of shown.places) total += units[u][row + place];
      return total;
    };
    const drawsAt = (n: number): Float64Array => {
      const draws = new Float64Array(replicates);
      for (let replicate = 0; replicate < replicates; replicate++) {
        draws[replicate] = drawn(replicate, n);
      }
      return draws;
    };
    // With nothing observed, it is a simulation whose peaks are kept. Some times have no value, as between batches.
    const guide = shown.isObserved ? totals : unit.times.map((_, n) => drawn(0, n));
    const censored = unit.censored
      ?.filter((one) => shown.isObserved && shown.places.includes(one.column))
      .map((one) => ({ ...one, column: 0 }));
    const thinned = thinSeries({ ...unit, observations: [guide], censored }, 0);
    const draws = new Map(thinned.kept.map((n) => [n, drawsAt(n).sort()]));
    const kept = thinned.kept.filter((n) => !draws.get(n)?.some(Number.isNaN));
    const sorted = kept.flatMap((n) => draws.get(n) ?? []);
    if (sorted.some((own) => !own.every(Number.isFinite))) {
      fail(
        "bad-value",
        `A simulation of \`${shown.name}\` in \`${unit.name}\` is infinite.`,
        {},
        "Try smaller values.",
      );
    }
    return {
      ...thinned.series,
      times: kept.map((n) => unit.times[n]),
      values: shown.isObserved ? kept.map((n) => totals[n]) : [],
      quantiles: PROBABILITIES.map((p) => sorted.map((own) => quantile(own, p))),
      censored: thinned.series.censored?.map((place) => kept.indexOf(thinned.kept[place])),
      path: kept.map((n) => drawn(0, n)),
    };
  });
  return {
    column: shown.name,
    labels: labelsOf(analysis.model),
    columns: all.map(({ name }) => name),
    calendar: panel.calendar,
    series,
  };
}
