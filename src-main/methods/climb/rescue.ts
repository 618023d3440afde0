/** Jumps that no slope leads to: off a plateau at the edge of a domain, or to another peak. */

import type { Estimated } from "../../input/analysis/analysis.ts";
import { toEstimationScale } from "../../input/language/domain.ts";
import { median } from "../../common/quantile.ts";
import { compare, overPanel, type Standing, winnerOf } from "./compare.ts";
import { type Block, type Position, reachOf } from "./position.ts";
import { widenReaches } from "./reaches.ts";
import type { Surface } from "./surface.ts";

/** A parameter is flat where its standard error is more than this share of its reach. */
const FLAT = 0.6;

/** Of the way from a flat parameter's value to a usual one. */
const RUNGS = [0.25, 0.5, 0.75, 1];

/** In standard errors. */
const MARGIN = 2;

/** A jump that gains less is not worth a new climb. */
const LEAST_GAIN = 0.01;

/** Tries each flat parameter on the way back to a usual value. */
export async function rescue(surface: Surface, position: Position): Promise<void> {
  await widenReaches(surface, position, flatColumns);
  const { shared, units } = position;
  const usual = units[0].parameters.map((parameter, column) =>
    units.length > 2
      ? (median(units.map(({ values }) => values[column])) ?? 0)
      : middleOf(parameter),
  );
  await adoptRivals(
    surface,
    position,
    units.map((unit) => laddersOf(unit, usual)),
  );
  const choices = [shared.values, ...laddersOf(shared, shared.parameters.map(middleOf))];
  if (choices.length === 1) return;
  const contests = units.map(({ particles, values: own }, unit) => ({
    unit,
    particles,
    points: choices.map((values) => [...values, ...own]),
  }));
  jump(shared, choices, overPanel(await compare(surface, contests)));
}

/** Moves each unit to the best of the values given for it, if that is clearly better. */
export async function adoptRivals(
  surface: Surface,
  { shared, units }: Position,
  rivals: number[][][],
): Promise<void> {
  const tried = units
    .map((unit, u) => ({ unit, u, choices: [unit.values, ...rivals[u]] }))
    .filter(({ choices }) => choices.length > 1);
  const standings = await compare(
    surface,
    tried.map(({ unit: { particles }, u, choices }) => ({
      unit: u,
      particles,
      points: choices.map((values) => [...shared.values, ...values]),
    })),
  );
  tried.forEach(({ unit, choices }, index) => jump(unit, choices, standings[index]));
}

function middleOf({ start: [low, high], domain }: Estimated): number {
  return toEstimationScale((low + high) / 2, domain);
}

export function flatColumns({ parameters, axes }: Block): number[] {
  return [...parameters.keys()].filter(
    (column) => Math.hypot(...axes.getRow(column)) > FLAT * reachOf(parameters[column]),
  );
}

function laddersOf(block: Block, usual: number[]): number[][] {
  const { values, parameters } = block;
  return flatColumns(block)
    .filter((column) => Math.abs(usual[column] - values[column]) > reachOf(parameters[column]))
    .flatMap((column) =>
      RUNGS.map((rung) =>
        values.with(column, values[column] + rung * (usual[column] - values[column])),
      ),
    );
}

function jump(block: Block, choices: number[][], standings: Standing[]): void {
  const winner = winnerOf(standings, MARGIN);
  const gain = standings[winner].loglik - standings[0].loglik;
  if (gain < LEAST_GAIN) return;
  block.values = choices[winner];
  block.isScaled = block.axes.columns === 0;
  block.shortfall += Math.min(gain, 1) + 0.25;
}
