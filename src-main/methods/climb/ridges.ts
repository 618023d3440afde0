/** Along a ridge, a slope that is too slight to see can add up over a long way. So look a long way off. */

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { climb, type Goal } from "./climb.ts";
import { compare, overPanel } from "./compare.ts";
import { afresh, isWithin, moved, type Position, reachOf, times } from "./position.ts";
import { flatColumns } from "./rescue.ts";
import type { Surface } from "./surface.ts";

/** In reaches. */
const DISTANCES = { longest: 3, shortest: 1.5 };

/** A probe needs only to get back onto the ridge, so it has this many times the tolerance. */
const LOOSENESS = 3;

/** Two points can have this many times a round's particles, and still cost less than it. */
const COMPARING = 4;

/** In standard errors. */
const MARGIN = 2;

/**
 * From the top of a hill, moves each flat shared parameter far to either side, with the rest following, and
 * climbs briefly from there. It goes on for as long as that ends higher. Gives whether `position` has moved.
 */
export async function followRidges(
  surface: Surface,
  position: Position,
  particles: number,
  goal: Goal,
): Promise<boolean> {
  if (!isWithin(position, goal.tolerance)) return false;
  const end = surface.spent() + goal.work;
  const ways = flatColumns(position.shared).flatMap((column) =>
    [-1, 1].map((side) => ({ column, side })),
  );
  let hasMoved = false;
  for (const { column, side } of ways) {
    // A long jump may land too far off the ridge to find it again.
    for (let reaches = DISTANCES.longest; reaches >= DISTANCES.shortest && surface.spent() < end;) {
      const probe = displaced(position, column, side * reaches, particles);
      const work = Math.min(goal.work / ways.length, end - surface.spent());
      const brief = { tolerance: LOOSENESS * goal.tolerance, work, rescues: 0 };
      await climb(surface, probe, brief);
      const gain = await clearGain(surface, probe, position);
      if (gain <= goal.tolerance) {
        reaches = gain < 0 ? reaches / 2 : 0;
        continue;
      }
      position.shared = afresh(position.shared, probe.shared.values);
      position.units = position.units.map((unit, u) => ({
        ...afresh(unit, probe.units[u].values),
        particles,
      }));
      // The ridge may bend, so its direction is measured again.
      await climb(surface, position, brief);
      hasMoved = true;
    }
  }
  return hasMoved;
}

/** The parameter is then held, or it would slide back while the rest are off the ridge. */
function displaced(
  { shared, units }: Position,
  column: number,
  reaches: number,
  particles: number,
): Position {
  const row = shared.axes.getRow(column);
  const length = (reaches * reachOf(shared.parameters[column])) / Math.hypot(...row) ** 2;
  const along = row.map((value) => length * value);
  const outer = Matrix.columnVector(row).mmul(Matrix.rowVector(row));
  // The eigenvalues rise, so all but the last vector are at right angles to the row.
  const { eigenvectorMatrix } = new EigenvalueDecomposition(outer, { assumeSymmetric: true });
  const across = eigenvectorMatrix.mmul(Matrix.eye(row.length, row.length - 1));
  return {
    shared: afresh(
      { ...shared, axes: shared.axes.mmul(across) },
      moved(shared, times(shared.axes, along)),
    ),
    units: units.map((unit) => ({
      ...afresh(unit, moved(unit, times(unit.coupling, along))),
      coupling: unit.coupling.mmul(across),
      particles,
      noise: { ...unit.noise },
    })),
  };
}

/** The probe's gain or loss, or 0 if noise could explain it. */
async function clearGain(surface: Surface, probe: Position, position: Position): Promise<number> {
  const contests = position.units.map(({ particles }, unit) => ({
    unit,
    particles: COMPARING * Math.max(particles, probe.units[unit].particles),
    points: [position, probe].map(({ shared, units }) => [...shared.values, ...units[unit].values]),
  }));
  const [here, there] = overPanel(await compare(surface, contests));
  const gain = there.loglik - here.loglik;
  return Math.abs(gain) > MARGIN * Math.sqrt(there.variance) ? gain : 0;
}
