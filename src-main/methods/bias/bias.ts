/**
 * The bias that specific parameters give the shared ones, by indirect inference: the point from which simulated panels
 * would, on average, have their maximum where the real one has it. `docs/methods.md` has the equations.
 */

import { inverse, Matrix } from "ml-matrix";
import { mean, sum, within } from "../../common/moments.ts";
import { vagueWidths } from "../errors/information.ts";
import { tileCosts } from "../objective/effort.ts";
import {
  dampingOf,
  type Frame,
  furthest,
  moved,
  scalesAt,
  sharedChange,
} from "../objective/frame.ts";
import { trustIn } from "../objective/halves.ts";
import { between, rootOfMatrix, times } from "../objective/matrices.ts";
import { type Objective, portionOf, type WorkLeft } from "../objective/objective.ts";
import { TUNING } from "../tuning.ts";
import { sandwichOf, type Tried, tryPanel } from "./panel.ts";
import { controlled, regressionOf } from "./samples.ts";
import { scatterOf } from "./scatter.ts";
import type { Simulated } from "./simulated.ts";

export type Simulate = (point: Float64Array, copies: number) => Promise<Simulated>;

/** Along the fit's shared axes, which are one standard error long. */
export interface Bias {
  /** From the maximum to the corrected estimate. */
  step: number[];
  /** Its Monte Carlo error along each. */
  error: number;
  /** Turns them into the corrected estimate's axes. */
  turn: Matrix;
}

/** The point that the next panel is simulated from. */
interface Guess {
  step: number[];
  /** Those of the `Scatter`: a mean and a variance for each specific parameter. */
  moments: number[];
  /** The variance of the step's error along each axis. */
  doubt: number;
  /** That of the corrected estimate. */
  covariance: Matrix;
}

/** `real` is asked nothing. Gives nothing if the work is too little for a panel. */
export async function measureBias(
  real: Objective,
  point: Float64Array,
  frame: Frame,
  simulate: Simulate,
  left: WorkLeft,
): Promise<Bias | undefined> {
  const { units: wanted, rounds, measurements, precision, matters } = TUNING.bias;
  const [{ layout }, scatter] = [real, scatterOf(real, point, frame)];
  const [units, p] = [layout.units.length, frame.shared.columns];
  const least = measurements[real.isExact ? "exact" : "noisy"] * sum(tileCosts(real, frame));
  const usual = Math.max(left() / rounds.planned, least);
  const copies = within(Math.floor(usual / least), 1, Math.ceil(wanted.inRound / units));
  const damping = dampingOf(frame.shared, vagueWidths(layout, point));
  const lengthOf = (change: number[]): number =>
    furthest(times(frame.shared, change), scalesAt(layout, point));

  const tried: Tried[] = [];
  let guess: Guess = {
    step: Array<number>(p).fill(0),
    moments: scatter.first,
    doubt: Infinity,
    covariance: Matrix.eye(p),
  };
  const isKnown = ({ step, doubt }: Guess): boolean =>
    Math.hypot(...step) + TUNING.noise.clearErrors * Math.sqrt(doubt) < matters ||
    (doubt < precision ** 2 && tried.length * copies * units >= wanted.inAll);
  while (!isKnown(guess) && tried.length < rounds.most) {
    const available = left();
    if (available < copies * least) break;
    const truth = moved(
      layout,
      scatter.pointAt(guess.moments),
      sharedChange(scatter.frame, guess.step),
    );
    const [simulated, part] = [
      await simulate(truth, copies),
      portionOf(left, Math.min(usual / available, 1)),
    ];
    tried.push(await tryPanel(simulated, scatter, guess.step, part, tried.at(-1)?.experience));
    // The first of many were simulated furthest from the answer.
    guess = improved(guess, tried.slice(Math.floor(tried.length / 4)), units, damping, lengthOf);
  }
  if (tried.length === 0) return undefined;
  const { step, doubt, covariance } = guess;
  const turn = rootOfMatrix(covariance.add(Matrix.eye(p, p, doubt)), TUNING.bias.leastVariance);
  return { step, error: Math.sqrt(doubt), turn };
}

/** A Newton step on the last panel that was `tried`, weighed against the guess as in a Kalman filter. */
function improved(
  { step, moments, doubt }: Guess,
  tried: Tried[],
  units: number,
  damping: Matrix,
  scalesOf: (change: number[]) => number,
): Guess {
  const [p, last] = [step.length, tried[tried.length - 1]];
  const { slopes, residualVariance } = regressionOf(tried);
  const gaps = controlled(last, slopes).mean("column");
  const { response, spread } = sandwichOf(tried, units, damping);
  const back = inverse(response).transpose();
  const change = times(back.transpose(), gaps.slice(0, p)).map((gap) => -units * gap);
  const ofUnit = mean(between(back, residualVariance.subMatrix(0, p - 1, 0, p - 1)).diag());
  const noise = Math.max((units ** 2 * ofUnit) / last.found.rows, 0);

  const length = Math.hypot(...change);
  const gain = doubt < Infinity ? trustIn(length / Math.sqrt(p), doubt, noise) : 1;
  const taken = Math.min(gain, 1 / scalesOf(change));
  const next = moments.map((one, k) => Math.max(one - gain * gaps[p + k], k % 2 ? 0 : -Infinity));
  // The equations are not linear, so every move, in its own standard errors, leaves some doubt.
  const errors = last.found.standardDeviation("column").slice(p);
  const moves = next.map(
    (one, k) => (Math.sqrt(units) * (one - moments[k])) / (errors[k] || Infinity),
  );
  const leftOver = TUNING.bias.leftOver * Math.hypot(taken * length, ...moves);
  return {
    step: step.map((one, j) => one + taken * change[j]),
    moments: next,
    doubt: gain * noise + (leftOver ** 2 + ((gain - taken) * length) ** 2) / p,
    covariance: between(back, spread),
  };
}
