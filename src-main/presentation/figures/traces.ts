/** The search, by start and iteration. */

import type { RunDetail, TracePage } from "../views/results.ts";
import type { Layer, Plot } from "./description.ts";
import { LIGHT } from "./style.ts";

export const MOST_STARTS = 40;
const MOST_POINTS = 200;

/** The first passes can lie so far below the rest that they flatten it. */
const EARLY_SHARE = 0.15;

type Traced = TracePage["points"][number];

interface Look {
  /** With none, each of a few starts has a colour of its own. */
  highlighted?: number;
  /** The lowest log-likelihood that is shown. */
  floor?: number;
}

/** The log-likelihood, and then each of the columns. */
export function tracePlots(search: RunDetail, points: Traced[], look: Look): Plot[] {
  const { iterations } = search.settings.search;
  const stride = Math.ceil(iterations / MOST_POINTS);
  const byStart = Map.groupBy(points, ({ start }) => start);
  const lines = search.starts
    .map(({ start }) => start)
    .filter((start) => byStart.has(start))
    .sort((a, b) => Number(b === look.highlighted) - Number(a === look.highlighted))
    .slice(0, MOST_STARTS)
    .map((start) => ({
      start,
      kept: (byStart.get(start) ?? []).filter(
        (_, n, all) => n % stride === 0 || n === all.length - 1,
      ),
    }));
  const plotOf = (title: string, valueOf: (point: Traced) => number, min?: number): Plot => ({
    title,
    description: `${title} of each start by iteration`,
    x: { label: "Iteration", min: 0, max: iterations, isWhole: true },
    y: { label: title, min },
    layers: lines.map(({ start, kept }) => ({
      ...seriesOf(start, search, look),
      tooltips: [`Start ${start}`],
      mark: "line",
      points: kept.map((point) => ({ x: point.iteration, y: valueOf(point) })),
    })),
  });
  return [
    plotOf("Log-likelihood", ({ loglik }) => loglik, look.floor),
    ...search.columns.map(({ name }, column) => plotOf(name, ({ values }) => values[column])),
  ];
}

function seriesOf(start: number, search: RunDetail, { highlighted }: Look): Partial<Layer> {
  if (highlighted === undefined) {
    return search.settings.search.starts <= LIGHT.series.length
      ? { series: `Start ${start}`, color: start - 1 }
      : { series: "One line to each start" };
  }
  if (start !== highlighted) return { series: "Other starts", color: "faint" };
  const [best] = search.starts;
  const isBest = start === best.start && best.loglik !== null;
  return { series: `Start ${start}${isBest ? " (best start)" : ""}`, size: 2 };
}

/** A floor that leaves out the first passes, if they would flatten the rest. */
export function floorOf(points: Traced[], iterations: number): number | undefined {
  const later = points
    .filter(({ iteration }) => iteration > EARLY_SHARE * iterations)
    .map(({ loglik }) => loglik);
  if (later.length < 5) return undefined;
  const [low, high] = [Math.min, Math.max].map((pick) => later.reduce((a, b) => pick(a, b)));
  const lowest = low - (high - low) / 2;
  return low < high && points.some(({ loglik }) => loglik < lowest) ? lowest : undefined;
}
