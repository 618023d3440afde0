/** The information at an estimate: a few brief rounds find the axes, and a last one measures along them. */

import { sum } from "../../common/moments.ts";
import { inexperienced, learned, planEffort, tileCosts } from "../objective/effort.ts";
import { type Frame, furthest, scalesAt } from "../objective/frame.ts";
import { measure } from "../objective/measure.ts";
import type { Objective, WorkLeft } from "../objective/objective.ts";
import { type Quadratic, whiten } from "../objective/whiten.ts";
import { type Layout, placeIn } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";

/** One to find the axes, and one to measure along them. */
export const LEAST_ROUNDS = 2;

export interface Information extends Quadratic {
  /** The axes that the last round measured along. */
  before: Frame;
  widths: Float64Array;
  /** For each block's axes, whether a ridge curves away from it. With no noise, steps are too short to fall off one. */
  isCurved?: boolean[][];
  /** Whether `before` was itself measured in full, with no noise and other steps, and so should be the same. */
  isRepeat: boolean;
}

/** For each number of a point, the standard error that it would have with no data. */
export function vagueWidths(layout: Layout, point: Float64Array): Float64Array {
  const { vagueWidth, realTimes } = TUNING.errors;
  return scalesAt(layout, point, realTimes).map((scale) => vagueWidth * scale);
}

/** Gives nothing if the work is too little for two rounds. */
export async function measureInformation(
  objective: Objective,
  point: Float64Array,
  start: Frame,
  left: WorkLeft,
): Promise<Information | undefined> {
  const { realTimes, brief, precision, spacing, secondSpacing } = TUNING.errors;
  const least = sum(tileCosts(objective, start));
  const work = left();
  if (work < LEAST_ROUNDS * least) return undefined;
  const scales = scalesAt(objective.layout, point, realTimes);
  const widths = vagueWidths(objective.layout, point);
  let experience = inexperienced(objective);

  /** One that is given its `shortest` spacing is measured in full, and owes nothing to those before it. */
  const round = async (frame: Frame, most: number, shortest?: number): Promise<Quadratic> => {
    const steps = { least: shortest ?? 1, times: spacing };
    const aim = { variance: precision, work: most, scales, widths, spacing: steps };
    const effort = planEffort(objective, frame, experience, aim);
    const measured = await measure(objective, point, frame, effort);
    experience = learned(experience, effort, measured.noise);
    return whiten(frame, measured, widths, TUNING[shortest ? "errors" : "frame"].doubt);
  };

  const share = Math.max(brief.share * work, least);
  let before = start;
  for (let done = 0; done < brief.most && (done === 0 || left() >= share + least); done++) {
    const found = await round(before, share);
    before = found.frame;
    // The first has the fewest particles, so its noise alone may leave the axes as they were.
    if (done > 0 && isSteady(found)) break;
  }
  const first = await round(before, left(), TUNING.spacing.least);
  if (!objective.isExact) {
    return {
      ...first,
      before,
      widths,
      isCurved: curvedAxes(objective.layout, first, scales),
      isRepeat: false,
    };
  }
  // Where a model rounds a parameter, the likelihood is a staircase, and steps of two lengths disagree.
  const second = await round(first.frame, least, secondSpacing);
  return { ...second, before: first.frame, widths, isRepeat: true };
}

/** A flat axis is judged by a step of one scale, which is as far as any was taken. */
function curvedAxes(
  layout: Layout,
  { frame, blocks }: Quadratic,
  scales: Float64Array,
): boolean[][] {
  return [frame.shared, ...frame.units.map(({ axes }) => axes)].map((axes, block) => {
    const own = scales.subarray(block && placeIn(layout, frame.shared.rows, block - 1));
    return blocks[block].map(
      ({ fall }, j) =>
        fall / Math.max(furthest(axes.getColumn(j), own), 1) ** 4 > TUNING.errors.mostFall,
    );
  });
}

/** Whether the axes of the shared block and of most units have found their length. */
function isSteady({ blocks }: Quadratic): boolean {
  const { factor, share } = TUNING.errors.steady;
  const holds = blocks.map((axes) =>
    axes.every(({ growth }) => growth < factor && growth > 1 / factor),
  );
  return holds[0] && holds.filter(Boolean).length >= share * holds.length;
}
