/** For a model with no random draws, a start finds its hill by climbing, and each round counts as an iteration. */

import { climb } from "../../../methods/climb/climb.ts";
import { compare, overPanel, winnerOf } from "../../../methods/climb/compare.ts";
import { pointOf, type Position, positionAt } from "../../../methods/climb/position.ts";
import { adoptRivals } from "../../../methods/climb/rescue.ts";
import { ownValuesIn } from "../../../methods/climb/summit.ts";
import { type Surface, surfaceOf } from "../../../methods/climb/surface.ts";
import { TILE } from "../../../engine/addon.ts";
import { parametersOfPoint, valuesInUnit } from "../../../methods/parameters/layout.ts";
import { toEstimationPoint, toNaturalPoint } from "../../../methods/parameters/scales.ts";
import { drawStart } from "../../../methods/parameters/starts.ts";
import { stepsOf } from "../../../methods/work.ts";
import { hasTrace, insertTraces, listTraces } from "../../../project/results.ts";
import { addSearchSeconds } from "../../../project/runs.ts";
import { evaluateAsSet } from "../../stages/evaluate.ts";
import { type Context, partOf } from "../../stages/stage.ts";
import { DIRECT, directWork } from "./budget.ts";

/** In log units. The climbs that follow go the rest of the way. */
const TOLERANCE = 0.1;

export interface Leg {
  /** The iteration that it follows. */
  after: number;
  last: number;
  particles: number;
  /** By start, on the natural scale. */
  points: Map<number, Float64Array>;
}

export async function climbLeg(context: Context, { after, last, points }: Leg): Promise<void> {
  const { project, run } = context;
  for (const [index, [start, point]] of [...points].entries()) {
    const part = partOf(context, index / points.size, (index + 1) / points.size);
    if (!hasTrace(project, run, start, last)) await climbStart(part, start, point, after, last);
  }
  const candidates = [...points.keys()].map((start) => ({
    start,
    iteration: last,
    kind: "final" as const,
    point: () => listTraces(project, run, start, last, last)[0].means,
  }));
  await evaluateAsSet(partOf(context, 1, 1), "trial", candidates);
}

/** It is brief, so it is stored only when it is whole. */
async function climbStart(
  { project, run, analysis, execution }: Context,
  start: number,
  point: Float64Array,
  after: number,
  last: number,
): Promise<void> {
  const began = performance.now();
  const { settings } = analysis;
  const work = directWork(analysis, last - after) * stepsOf(analysis);
  const onProgress = (spent: number): void => execution.onProgress?.(Math.min(spent / work, 1));
  const surface = surfaceOf(analysis, [], (_, compute) => compute(), { ...execution, onProgress });
  const { layout } = surface;
  const others = Array.from({ length: after === 0 ? DIRECT.tries - 1 : 0 }, (_, index) =>
    drawStart(settings, layout, -(start * DIRECT.tries + index)),
  );
  const position = await bestOf(
    surface,
    [point, ...others].map((one) => toEstimationPoint(layout, one)),
  );
  const path: Float64Array[] = [];
  await climb(surface, position, {
    tolerance: TOLERANCE,
    work,
    rounds: last - after,
    rescues: 1,
    onHeight: () => path.push(pointOf(position)),
  });

  const shown = [...path.slice(0, last - after - 1), pointOf(position)];
  const standings = await compare(surface, contestsOf(surface, shown));
  const traces = Array.from({ length: last - after }, (_, round) => {
    const place = Math.min(round, shown.length - 1);
    return {
      start,
      iteration: after + round + 1,
      unitLogliks: Float64Array.from(standings, (own) => own[place].loglik),
      means: toNaturalPoint(settings, layout, shown[place]),
      averages: shown[place],
    };
  });
  insertTraces(project, run, traces);
  addSearchSeconds(project, run, (performance.now() - began) / 1000);
}

function contestsOf({ layout }: Surface, points: Float64Array[]): Parameters<typeof compare>[1] {
  return layout.units.map((_, unit) => ({
    unit,
    particles: TILE,
    points: points.map((point) => valuesInUnit(layout, point, unit)),
  }));
}

/** The best of the points, and then each unit's best values among them. One that has no walk stays as the first has it. */
async function bestOf(surface: Surface, given: Float64Array[]): Promise<Position> {
  const { layout } = surface;
  const parameters = parametersOfPoint(layout);
  const points = given.map((point) =>
    point.map((value, place) => (parameters[place].walk > 0 ? value : given[0][place])),
  );
  const winner = winnerOf(overPanel(await compare(surface, contestsOf(surface, points))), 0);
  const position = positionAt(layout, points[winner], TILE);
  await adoptRivals(surface, position, ownValuesIn(layout, points.toSpliced(winner, 1)));
  return position;
}
