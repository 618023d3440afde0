/** Ties climbs to a stored run: where they begin, and where their answers are kept. */

import { type Position, pointOf, positionAt } from "../../methods/climb/position.ts";
import { adoptRivals } from "../../methods/climb/rescue.ts";
import { ownValuesIn } from "../../methods/climb/summit.ts";
import { type Surface, surfaceOf } from "../../methods/climb/surface.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { toEstimationPoint, toNaturalPoint } from "../../methods/parameters/scales.ts";
import { stepsOf } from "../../methods/work.ts";
import { getNumbers, type StoredEstimate } from "../../project/estimates.ts";
import { rememberIn } from "./answers.ts";
import type { Context } from "./stage.ts";

/**
 * Its random numbers are those of the `stream`, and its progress is out of `work` passes. Its time counts
 * as the search's if it `isSearch`.
 */
export function surfaceIn(
  { project, run, analysis, execution }: Context,
  stream: number[],
  work: number,
  isSearch = true,
): Surface {
  const steps = Math.max(work, 1) * stepsOf(analysis);
  const onProgress = (spent: number): void => execution.onProgress?.(Math.min(spent / steps, 1));
  return surfaceOf(analysis, stream, rememberIn(project, run, isSearch), {
    ...execution,
    onProgress,
  });
}

/** An estimate, with the values of a rival in each unit where those are clearly better. */
export async function positionOf(
  context: Context,
  surface: Surface,
  estimate: StoredEstimate,
  rivals: StoredEstimate[],
  particles: number,
): Promise<Position> {
  const position = positionAt(surface.layout, estimationPoint(context, estimate), particles);
  await adoptRivals(
    surface,
    position,
    ownValuesIn(
      surface.layout,
      rivals.map((rival) => estimationPoint(context, rival)),
    ),
  );
  return position;
}

export function naturalPoint(
  { analysis }: Pick<Context, "analysis">,
  position: Position,
): Float64Array {
  return toNaturalPoint(analysis.settings, layoutOf(analysis), pointOf(position));
}

export function estimationPoint(
  { project, run, analysis }: Context,
  estimate: StoredEstimate,
): Float64Array {
  return toEstimationPoint(layoutOf(analysis), getNumbers(project, run, estimate).point);
}
