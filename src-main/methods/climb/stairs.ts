/** The time of an event moves the likelihood only when it passes into another step, so it is searched by comparisons. */

import type { Estimated } from "../../input/analysis/analysis.ts";
import { isInsideDomain, toEstimationScale, toNaturalScale } from "../../input/language/domain.ts";
import { compare, overPanel, type Standing, winnerOf } from "./compare.ts";
import { afresh, type Block, type Position } from "./position.ts";
import type { Surface } from "./surface.ts";

/** In stairs, each way. */
const RUNGS = [0.5, 1, 2, 3, 5, 8, 13, 21];

/** Of the start range, which the first scan covers too. */
const GRID = 12;

/** In standard errors, and in log units. */
const CLEARLY = { errors: 2, gain: 0.01 };

/** The layout's columns that are times of events, and free to move. */
export function stairColumns({ layout, held }: Surface): number[] {
  const isHeld = (column: number): boolean =>
    held?.column === column && (held.unit === undefined || layout.units.length === 1);
  return layout.columns.flatMap(({ isEventTime, walk }, column) =>
    isEventTime && walk > 0 && !isHeld(column) ? [column] : [],
  );
}

function withTime({ values, parameters }: Block, column: number, time: number): number[][] {
  const { domain } = parameters[column];
  return isInsideDomain(time, domain) ? [values.with(column, toEstimationScale(time, domain))] : [];
}

function timeIn({ values, parameters }: Block, column: number): number {
  return toNaturalScale(values[column], parameters[column].domain);
}

function gridOf({ start: [low, high] }: Estimated): number[] {
  return Array.from({ length: GRID }, (_, index) => low + ((index + 0.5) * (high - low)) / GRID);
}

function clearWinner(standings: Standing[]): number {
  const winner = winnerOf(standings, CLEARLY.errors);
  return standings[winner].loglik - standings[0].loglik >= CLEARLY.gain ? winner : 0;
}

/** Moves each time to the best stair near by, with all else as it is. Says whether any moved. */
export async function scanStairs(
  surface: Surface,
  position: Position,
  isWide: boolean,
): Promise<boolean> {
  let hasMoved = false;
  for (const column of stairColumns(surface)) {
    const { shared, units } = position;
    const choicesOf = (block: Block, own: number): number[][] => {
      const near = RUNGS.flatMap((rung) => [-rung, rung]).map(
        (rung) => timeIn(block, own) + rung * surface.stair,
      );
      const times = [...near, ...(isWide ? gridOf(block.parameters[own]) : [])];
      return [block.values, ...times.flatMap((time) => withTime(block, own, time))];
    };
    const isShared = column < shared.values.length;
    const choices = units.map((unit) =>
      isShared ? choicesOf(shared, column) : choicesOf(unit, column - shared.values.length),
    );
    const standings = await compare(
      surface,
      units.map(({ particles, values }, unit) => ({
        unit,
        particles,
        points: choices[unit].map((choice) =>
          isShared ? [...choice, ...values] : [...shared.values, ...choice],
        ),
      })),
    );
    const common = isShared ? clearWinner(overPanel(standings)) : 0;
    const winners = standings.map((own) => (isShared ? common : clearWinner(own)));
    if (winners.every((winner) => winner === 0)) continue;
    hasMoved = true;
    position.shared = afresh(shared, isShared ? choices[0][common] : shared.values);
    position.units = units.map((unit, u) =>
      winners[u] > 0 ? afresh(unit, isShared ? unit.values : choices[u][winners[u]]) : unit,
    );
  }
  return hasMoved;
}

/**
 * Other parameters may have to change with a time before it gains. So each is moved a stair, the rest `settle`
 * there, and it goes on in longer strides while that is higher.
 */
export async function walkStairs(
  surface: Surface,
  position: Position,
  settle: (trial: Position) => Promise<boolean>,
): Promise<void> {
  const first = position.shared.values.length;
  const tryStride = async (column: number, stride: number): Promise<boolean> => {
    const shifted = <Own extends Block>(block: Own, own: number): Own => {
      const isIn = own >= 0 && own < block.values.length;
      const moved = isIn ? withTime(block, own, timeIn(block, own) + stride * surface.stair) : [];
      return afresh(block, moved.at(0) ?? block.values);
    };
    const trial = {
      shared: shifted(position.shared, column),
      units: position.units.map((unit) => ({
        ...shifted(unit, column - first),
        noise: { ...unit.noise },
      })),
    };
    if (!(await settle(trial))) return false;
    const standings = await compare(
      surface,
      position.units.map(({ particles, values }, unit) => ({
        unit,
        particles,
        points: [
          [...position.shared.values, ...values],
          [...trial.shared.values, ...trial.units[unit].values],
        ],
      })),
    );
    if (column < first) {
      const isHigher = clearWinner(overPanel(standings)) > 0;
      if (isHigher) Object.assign(position, trial);
      return isHigher;
    }
    const gains = standings.map((own) => clearWinner(own) > 0);
    position.units = position.units.map((unit, u) => (gains[u] ? trial.units[u] : unit));
    if (gains.includes(true)) position.shared = afresh(position.shared, position.shared.values);
    return gains.includes(true);
  };
  for (const column of stairColumns(surface)) {
    for (const side of [1, -1]) {
      for (let stride = 1; stride >= 1;) {
        stride = (await tryStride(column, side * stride)) ? 2 * stride : stride / 2;
      }
    }
  }
}
