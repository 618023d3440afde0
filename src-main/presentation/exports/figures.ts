/** Which figures a run exports, under what names and captions. */

import { type Execution, withinProgress } from "../../engine/execution.ts";
import { depletionPlot } from "../figures/depletion.ts";
import type { Figure, Plot } from "../figures/description.ts";
import { filterPlot, MEASURES, statePlots } from "../figures/filter.ts";
import { forestHeight, forestPlot } from "../figures/forest.ts";
import { profilePlot } from "../figures/profile.ts";
import { seriesPlots } from "../figures/series.ts";
import { MOST_STARTS, tracePlots } from "../figures/traces.ts";
import { unlessItFails } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import { simulateEstimate } from "../views/bands.ts";
import { checkDepletion } from "../views/checks.ts";
import { describeRun, pageTraces, type TracePage } from "../views/results.ts";
import { shownOf } from "../../methods/simulation/shown.ts";
import type { Gathered } from "./gather.ts";

/** With more observed columns, only the totals of arrays are drawn. */
const MOST_MEMBERS = 20;
export const MOST_UNITS = 20;
export const GRID = { columns: 3, width: 230, height: 150 };
const WIDE = { width: 480, height: 280 };

type Layout = Omit<Figure, "plots">;

export interface Captioned extends Figure {
  name: string;
  caption: string;
}

export async function figuresOf(
  project: Project,
  { analysis, fit, filter, profiles, omissions }: Gathered,
  execution: Execution,
): Promise<Captioned[]> {
  const { calendar, units, columns } = analysis.panel;
  const shown = units.slice(0, MOST_UNITS).map(({ name }) => name);
  const which = units.length > MOST_UNITS ? ` The first ${MOST_UNITS} units are shown.` : "";
  const figures: Captioned[] = [];
  const add = (name: string, caption: string, plots: Plot[], layout: Layout = GRID): void => {
    if (plots.length > 0) figures.push({ name, caption, plots, ...layout });
  };
  const numbered = (name: string, index: number): string =>
    index > 0 ? `${name}-${index + 1}` : name;

  const specific = Map.groupBy(
    fit.uncertainty.filter(({ unit }) => unit !== null),
    ({ parameter }) => parameter,
  );
  const forests = [...specific.values()]
    .filter((rows) => rows.length > 1 && rows.some(({ se }) => se !== null))
    .map((rows) => forestPlot(rows, "estimate"));
  add(
    "forest",
    "Each unit's estimates, with 95% intervals by the quadratic approximation.",
    forests,
    {
      columns: 2,
      width: 320,
      height: forestHeight(units.length),
    },
  );
  for (const [index, profile] of profiles.entries()) {
    const caption = `The log-likelihood with ${profile.report.target} held.`;
    add(numbered("profile", index), caption, [profilePlot(profile)], WIDE);
  }
  const series = shownOf(analysis).filter(
    ({ isObserved, isMember }) => isObserved && (!isMember || columns.length <= MOST_MEMBERS),
  );
  for (const [index, { name: column }] of series.entries()) {
    const selection = { units: shown, column };
    const simulated = await unlessItFails(
      omissions,
      `The figure of simulated ${column} is`,
      simulateEstimate(project, fit.run, undefined, selection, withinProgress(execution, 0, 0)),
    );
    const caption = `Observed ${column}, and simulations from the estimate.${which}`;
    if (simulated) add(numbered("simulations", index), caption, seriesPlots(simulated));
  }
  const filtered = filter.units.slice(0, MOST_UNITS);
  for (const measure of ["loglik", "ess"] as const) {
    const caption = `${MEASURES[measure]}, in one filter of ${filter.particles.toLocaleString("en")} particles.${which}`;
    const plots = filtered.map((own) => filterPlot(measure, own, calendar));
    add(measure, caption, plots);
  }
  for (const own of filtered.slice(0, 1)) {
    add(
      "states",
      `Filtered states in ${own.unit}.`,
      statePlots(filter.states, own, calendar).filter((_, index) => filter.members[index] === null),
    );
  }
  if (fit.kind !== "fit") return figures;

  const traces = bestTraces(project, fit.run, shown[0]);
  add("traces", `The search, by start. Specific parameters are those of ${shown[0]}.`, traces);
  const depletion = await unlessItFails(
    omissions,
    "The figure of depletion is",
    checkDepletion(project, fit.run, undefined, execution),
  );
  if (depletion && depletion.mpif.length > 1) {
    const caption = "Distinct values of each unit's own parameters at the end of one pass.";
    add("depletion", caption, [depletionPlot(depletion)], WIDE);
  }
  return figures;
}

function bestTraces(project: Project, run: number, unit: string): Plot[] {
  const detail = describeRun(project, run);
  const best = detail.starts.slice(0, MOST_STARTS).map(({ start }) => start);
  const points: TracePage["points"] = [];
  for (let page = { cursor: 0, hasMore: true }; page.hasMore;) {
    const next = (page = pageTraces(project, run, unit, page.cursor));
    points.push(...next.points.filter(({ start }) => best.includes(start)));
  }
  return tracePlots(detail, points, { highlighted: best[0] });
}
