/** A `real` parameter's reach comes from its start range, which may be a far too narrow guess. */

import { compare, overPanel, type Standing } from "./compare.ts";
import { type Block, type Position, reachOf, withReach } from "./position.ts";
import type { Surface } from "./surface.ts";

/** Each step outwards is this many times the last. */
const GROWTH = 4;

const MOST_STEPS = 12;

/** In log units, and in standard errors besides. */
const FALL = { least: 2, errors: 2 };

interface Probe {
  /** Absent for a shared parameter. */
  unit?: number;
  block: Block;
  column: number;
}

/**
 * Steps ever further to each side of the `doubted` columns, until the likelihood has fallen on both. That is
 * their reach from then on. One along which it never falls is flat, and keeps the reach that it had.
 */
export async function widenReaches(
  surface: Surface,
  position: Position,
  doubted: (block: Block) => number[],
): Promise<void> {
  let probes = [position.shared, ...position.units].flatMap((block, index) =>
    doubted(block)
      .filter(
        (column) => block.parameters[column].domain === "real" && block.parameters[column].walk > 0,
      )
      .map((column): Probe => ({ block, column, unit: index > 0 ? index - 1 : undefined })),
  );
  for (let step = 1; step <= MOST_STEPS && probes.length > 0; step++) {
    const distanceOf = ({ block, column }: Probe): number =>
      GROWTH ** step * reachOf(block.parameters[column]);
    const standings = await standingsOf(surface, position, probes, distanceOf);
    probes = probes.filter((probe, index) => {
      const [middle, ...sides] = standings[index];
      const hasFallen = ({ loglik, variance }: Standing): boolean =>
        middle.loglik - loglik > FALL.least + FALL.errors * Math.sqrt(variance);
      if (!sides.every(hasFallen)) return true;
      const { block, column } = probe;
      if (step > 1) {
        const parameter = withReach(block.parameters[column], distanceOf(probe) / GROWTH);
        Object.assign(block, {
          parameters: block.parameters.with(column, parameter),
          shortfall: Infinity,
          isScaled: false,
        });
      }
      return false;
    });
  }
}

async function standingsOf(
  surface: Surface,
  { shared, units }: Position,
  probes: Probe[],
  distanceOf: (probe: Probe) => number,
): Promise<Standing[][]> {
  const contests = probes.map((probe) =>
    (probe.unit === undefined ? [...units.keys()] : [probe.unit]).map((unit) => {
      const values = [...shared.values, ...units[unit].values];
      const place = probe.column + (probe.unit === undefined ? 0 : shared.values.length);
      const points = [0, -1, 1].map((side) =>
        values.with(place, values[place] + side * distanceOf(probe)),
      );
      return { unit, particles: units[unit].particles, points };
    }),
  );
  const answers = await compare(surface, contests.flat());
  let next = 0;
  return contests.map(({ length }) => overPanel(answers.slice(next, (next += length))));
}
