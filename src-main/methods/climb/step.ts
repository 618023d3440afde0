/** Newton steps, shortened for their noise, and tried before they are taken where a trial can tell. */

import type { Matrix } from "ml-matrix";
import { sum } from "../../common/moments.ts";
import { compare, overPanel, type Standing, winnerOf } from "./compare.ts";
import type { Ascent, Ascents } from "./information.ts";
import { type Block, moved, type Position, reachOf, times } from "./position.ts";
import type { Surface } from "./surface.ts";

/** Multiples of a step. The first is taken unless another is clearly better. */
const LENGTHS = [1, 0, 0.4, 2, 4];

/** A quadratic is not the likelihood, so a step leaves about this share of what it promised. */
const LEFT_BY_STEP = 0.2;

/** At the best spacing, the square of the bias is half the variance. */
const WITH_BIAS = 1.5;

/** No step takes a parameter further than this many of its reaches. */
const FURTHEST = 1.5;

/** A slope along a ridge counts only beyond this many times its variance. */
const CLEAR_OF_NOISE = 1.5;

/** A ridge is taken to go on for no more than about twenty steps. */
const MOST_HELD_BACK = 0.95;

interface Step {
  /** Along the block's axes. */
  along: number[];
  /** The gain that it promises. */
  gain: number;
  /** The shortfall that the noise of the gradient leaves. */
  left: number;
  isTried: boolean;
}

/** The units' own steps, and then the shared one. */
export async function takeSteps(
  surface: Surface,
  position: Position,
  ascents: Ascents,
): Promise<void> {
  const { shared, units } = position;
  const own = units.flatMap((unit, u) => {
    const ascent = ascents.units[u];
    if (!ascent) return [];
    unit.beyond = gainBeyond(ascent, [[unit, unit.axes]]);
    return [{ unit, u, step: planStep(unit, ascent) }];
  });
  const tried = own.filter(({ step }) => step.isTried);
  const standings = await compare(
    surface,
    tried.map(({ unit, u, step }) => ({
      unit: u,
      particles: unit.particles,
      points: LENGTHS.map((length) => [
        ...shared.values,
        ...moved(unit, times(unit.axes, step.along), length),
      ]),
    })),
  );
  const trials = new Map(tried.map(({ u }, index) => [u, standings[index]]));
  for (const { unit, u, step } of own) take(unit, step, trials.get(u));
  if (!ascents.shared) return;

  const followers = units.map((unit): [Block, Matrix] => [unit, unit.coupling]);
  shared.beyond = gainBeyond(ascents.shared, [[shared, shared.axes], ...followers]);
  const step = planStep(shared, ascents.shared);
  const contests = units.map((unit, u) => ({
    unit: u,
    particles: unit.particles,
    points: LENGTHS.map((length) => [
      ...moved(shared, times(shared.axes, step.along), length),
      ...moved(unit, times(unit.coupling, step.along), length),
    ]),
  }));
  const length = take(
    shared,
    step,
    step.isTried ? overPanel(await compare(surface, contests)) : undefined,
  );
  for (const unit of units.filter(({ axes }) => axes.columns > 0)) {
    unit.values = moved(unit, times(unit.coupling, step.along), length);
    unit.shortfall += (LEFT_BY_STEP * length ** 2 * step.gain) / units.length;
  }
}

/**
 * Along a ridge it is the parameters' reaches that hold a step back, and not the data's curvature. Then much
 * of the slope is still there after it. `moves` has each block that the step moves, and along which axes.
 */
function gainBeyond({ gradient, variance }: Ascent, moves: [Block, Matrix][]): number {
  const squares = (values: number[]): number => sum(values.map((value) => value ** 2));
  const clear = squares(gradient) - CLEAR_OF_NOISE * variance;
  if (clear <= 0) return 0;
  const inReaches = moves.flatMap(([block, axes]) => reachesOf(block, times(axes, gradient)));
  const heldBack = Math.min(squares(inReaches) / squares(gradient), MOST_HELD_BACK);
  return ((clear / 2) * heldBack ** 2) / (1 - heldBack);
}

function reachesOf({ parameters }: Block, changes: number[]): number[] {
  return changes.map((change, column) => Math.abs(change) / reachOf(parameters[column]));
}

/** As in a Kalman filter, the gradient is weighed against what was known of the distance to the top. */
function planStep(block: Block, { gradient, variance }: Ascent): Step {
  const [seen, noise] = [sum(gradient.map((slope) => slope ** 2)) / 2, variance / 2];
  const spread = Math.sqrt(2 / gradient.length) * (block.shortfall + noise);
  const isNews = !Number.isFinite(spread) || seen > block.shortfall + noise + 2 * spread;
  const belief = isNews ? 1 : block.shortfall ** 2 / (block.shortfall ** 2 + spread ** 2 || 1);
  const measured = Math.max(seen - noise, noise / 2);
  const shortfall = isNews ? measured : belief * measured + (1 - belief) * block.shortfall;
  const share = shortfall / (shortfall + noise || 1);
  const reaches = reachesOf(block, times(block.axes, gradient));
  const length = Math.min(share, FURTHEST / Math.max(...reaches));
  const gain = length ** 2 * seen;
  return {
    along: gradient.map((slope) => length * slope),
    gain,
    left: (1 - length) ** 2 * shortfall + length ** 2 * noise * WITH_BIAS,
    isTried: gain > Math.min(Math.sqrt((2 * gain * variance) / gradient.length), 0.5),
  };
}

/** Gives the multiple of the step that was taken. */
function take(block: Block, step: Step, trial?: Standing[]): number {
  const winner = trial ? winnerOf(trial, 1) : 0;
  const length = LENGTHS[winner];
  block.values = moved(block, times(block.axes, step.along), length);
  const gained = trial ? trial[winner].loglik - trial[LENGTHS.indexOf(0)].loglik : 0;
  block.shortfall = step.left + LEFT_BY_STEP * Math.max(step.gain, gained) * (winner === 0 ? 1 : 2);
  return length;
}
