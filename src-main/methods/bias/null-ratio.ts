/**
 * The likelihood ratio of a specific parameter against a shared one, where it truly is shared. On short series its
 * mean is far from its degrees of freedom, so panels are simulated to find it (Bartlett's correction).
 */

import jStat from "jstat";
import { Matrix } from "ml-matrix";
import { mean } from "../../common/moments.ts";
import { median } from "../../common/quantile.ts";
import { climbBriefly } from "../climb/climb.ts";
import { type Climb, climbFrom, shortfallOf } from "../climb/state.ts";
import { compare } from "../objective/compare.ts";
import type { Frame } from "../objective/frame.ts";
import { tabulate } from "../objective/matrices.ts";
import { type Objective, portionOf, type WorkLeft } from "../objective/objective.ts";
import { type Layout, parametersOfPoint, placeIn } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import { controlled, fromRows, regressionOf, type Sample } from "./samples.ts";
import { scoresAt } from "./scores.ts";

export interface NullRatio {
  mean: number;
  /** Its Monte Carlo error. */
  error: number;
}

/** A panel that was simulated at the `truth`, with the parameter shared. The first two have any priors. */
export interface NullPanel {
  shared: Objective;
  specific: Objective;
  /** Of the data alone, with a value in each unit. */
  likelihood: Objective;
  truth: Float64Array;
}

/** The chance of so high a `ratio`: a scaled χ², widened for the error of its scale. */
export function tailOf(
  ratio: number,
  df: number,
  known: NullRatio = { mean: df, error: 0 },
): number {
  const shape = 1 / (2 / df + (known.error / known.mean) ** 2);
  return ratio > 0 ? 1 - jStat.gamma.cdf(ratio, shape, known.mean / shape) : 1;
}

/** Gives nothing if the work is too little for a panel, which takes the `least`. */
export async function measureNullRatio(
  simulate: () => Promise<NullPanel>,
  df: number,
  least: number,
  left: WorkLeft,
): Promise<NullRatio | undefined> {
  const { rounds, precisionOfRatio, units: wanted } = TUNING.bias;
  const usual = Math.max(left() / rounds.planned, least);
  const samples: Sample[] = [];
  let [few, many, plain]: [Climb?, Climb?, Frame?] = [];
  let found: NullRatio | undefined;
  while (samples.length < rounds.most) {
    const available = left();
    if (available < least) break;
    const part = portionOf(left, Math.min(usual / available, 1));
    const { shared, specific, likelihood, truth } = await simulate();
    const recast = (point: Float64Array): Float64Array =>
      inLayout(specific.layout, shared.layout, point);
    const from = (objective: Objective, point: Float64Array, last?: Climb): Climb =>
      climbFrom(objective, point, last?.frame, last?.experience);
    few = await climbBriefly(shared, from(shared, truth, few), portionOf(part, 1 / 3));
    many = await climbBriefly(
      specific,
      from(specific, recast(few.point), many),
      portionOf(part, 2 / 3),
    );
    if (shortfallOf(few) + shortfallOf(many) === Infinity) break;

    const tops = [recast(few.point), many.point];
    const heights = await compare(likelihood, many.experience.particles, tops);
    const units = heights.length;
    const unclimbed = (shortfallOf(many) - shortfallOf(few)) / units;
    const gains = heights.map(([low, high]) => [
      2 * units * (high.loglik - low.loglik + unclimbed),
    ]);
    plain ??= alongEach(specific.layout, many.frame);
    const { scores } = await scoresAt(likelihood, recast(truth), plain, many.experience);
    samples.push({
      found: fromRows(gains),
      controls: fromRows(scores.map(({ ratios }) => ratios)),
    });

    const { slopes, residualVariance } = regressionOf(samples);
    found = {
      mean: mean(samples.map((one) => controlled(one, slopes).mean())),
      error: Math.sqrt(Math.max(residualVariance.get(0, 0), 0) / (samples.length * units)),
    };
    const isPrecise = found.error < precisionOfRatio * found.mean * Math.sqrt(2 / df);
    if (isPrecise && samples.length * units >= 2 * wanted.inRound) break;
  }
  return found && found.mean > 0 ? found : undefined;
}

/** A point of another layout with the same parameters. */
function inLayout(wanted: Layout, given: Layout, point: Float64Array): Float64Array {
  const [p, q] = [wanted.shared.length, wanted.specific.length];
  return Float64Array.from(parametersOfPoint(wanted), ({ name }, place) => {
    const column = given.columns.findIndex((one) => one.name === name);
    return point[placeIn(given, column, Math.max(Math.floor((place - p) / q), 0))];
  });
}

/** With one own axis along each specific parameter, as long as the median unit's standard error. */
function alongEach({ specific }: Layout, { shared, units }: Frame): Frame {
  const rows = [...specific.keys()].filter((row) => specific[row].role === "specific");
  const lengths = rows.map((row) =>
    median(units.map(({ axes }) => Math.hypot(...axes.getRow(row)))),
  );
  const axes = tabulate(specific.length, rows.length, (row, k) =>
    row === rows[k] ? Number(lengths[k]) : 0,
  );
  const coupling = Matrix.zeros(specific.length, shared.columns);
  return { shared, units: units.map(() => ({ axes, coupling })) };
}
