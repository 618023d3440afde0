/** The information at an estimate: a few rounds find the axes, and a last one measures along them. */

import { Matrix } from "ml-matrix";
import type { Position } from "../climb/position.ts";
import { widenReaches } from "../climb/reaches.ts";
import { flatColumns } from "../climb/rescue.ts";
import type { Surface } from "../climb/surface.ts";
import { sum } from "../../common/moments.ts";
import {
  type Arrow,
  combine,
  eigenOf,
  type Frame,
  plus,
  turned,
  whitening,
  withDiagonal,
} from "./arrow.ts";
import { leastWork, measureRound, type Noise, type Round } from "./round.ts";
import { vagueInformation } from "./vagueness.ts";

/** One to find the axes, and one to measure along them. */
export const LEAST_ROUNDS = 2;

/** The rounds that find the axes: the most that there are, and the share of the work that each has. */
const SCOUTING = { most: 7, share: 0.07 };

/** In standard errors, the shortest steps: for finding the axes, and for measuring along them if noise allows. */
const SPACINGS = { scouting: 1, first: 0.05, second: 0.13 };

/** The variance of a second difference that is only rounding. */
const NO_NOISE = 1e-12;

/** An axis grows by at most this much in a round. */
const MOST_GROWTH = 5;

/** Axes that change by less than this factor have found their length, and most units' must have. */
const STEADY = { factor: 2, share: 0.9 };

/** Before it is measured again, the variance of an entry about what the last round made it. */
const DOUBT = 0.25;

/**
 * In standard errors, how far an entry must have moved for that doubt to give way. A filter's noise has heavy
 * tails, and one false entry while scouting spoils the axes of all later rounds.
 */
const SURPRISE = { scouting: 4, last: 2 };

export interface Curvature {
  /** Its axes are one standard error long, and uncorrelated. */
  position: Position;
  /** Those that the last round measured along. */
  before: Position;
  /** From those to these. */
  turn: Frame;
  round: Round;
  /** Whether `before` was itself measured, with no noise, and so should be the same. */
  isRepeat?: boolean;
}

/** Gives nothing if `work`, in particle-steps, is too little for two rounds. */
export async function measureCurvature(
  surface: Surface,
  start: Position,
  work: number,
): Promise<Curvature | undefined> {
  const axes = start.shared.axes.columns + start.units[0].axes.columns;
  const least = leastWork(sum(surface.steps), axes);
  if (work < LEAST_ROUNDS * least) return undefined;
  const end = surface.spent() + work;
  const share = Math.max(SCOUTING.share * work, least);
  // Axes that no climb has measured say nothing yet of what is flat.
  await widenReaches(surface, start, (block) =>
    block.isScaled ? flatColumns(block) : [...block.values.keys()],
  );
  let before = oriented(start);
  let noise: Noise[] | undefined;
  let isFound = false;
  for (
    let done = 0;
    !isFound && done < SCOUTING.most && (done === 0 || end - surface.spent() >= share + least);
    done++
  ) {
    const round = await measureRound(surface, before, share, SPACINGS.scouting, noise);
    const vague = vagueInformation(before);
    const turn = whitening(damped(round, vague, false), withDiagonal(vague, MOST_GROWTH ** -2));
    [before, noise, isFound] = [oriented(turned(before, turn)), round.noise, isSteady(turn)];
  }
  const measureAt = async (along: Position, spacing: number): Promise<Curvature> => {
    const round = await measureRound(surface, along, end - surface.spent(), spacing, noise);
    const vague = vagueInformation(along);
    const turn = whitening(withoutNoiseInCrosses(damped(round, vague, true), round), vague);
    return { position: turned(along, turn), before: along, turn, round };
  };
  const first = await measureAt(before, SPACINGS.first);
  const isExact = first.round.noise.every(({ shared, own }) => shared + own < NO_NOISE);
  if (!isExact || end - surface.spent() < least) return first;
  // Where a model rounds a parameter, the likelihood is a staircase, and steps of two lengths disagree.
  return { ...(await measureAt(oriented(first.position), SPACINGS.second)), isRepeat: true };
}

/** So that a flat direction is an axis, and limits no other's spacing. */
function oriented(position: Position): Position {
  const { shared, units } = vagueInformation(position);
  return turned(position, {
    shared: { axes: eigenOf(shared).vectors },
    units: units.map(({ own, cross }) => ({
      axes: eigenOf(own).vectors,
      coupling: Matrix.zeros(cross.rows, cross.columns),
    })),
  });
}

/**
 * Each entry is weighed against the identity, which the last round made it. Where `isLast`, that is done
 * only to the correlations within a block, whose noise would inflate every variance.
 */
function damped({ information, variance }: Round, vague: Arrow, isLast: boolean): Arrow {
  const axes = information.shared.rows + information.units[0].own.rows;
  const news = withDiagonal(plus(information, vague), -1);
  const believed = combine(news, variance, (gap, noise, isDiagonal, isCross) => {
    if (isLast && (isDiagonal || isCross)) return gap;
    const usual = DOUBT / (isDiagonal ? 1 : axes) / (isCross ? information.units.length : 1);
    const doubt = Math.max(usual, gap ** 2 - SURPRISE[isLast ? "last" : "scouting"] ** 2 * noise);
    return (gap * doubt) / (doubt + noise);
  });
  return withDiagonal(believed, 1);
}

/** What the units make up for is a sum of squares, to which the noise in each adds. */
function withoutNoiseInCrosses({ shared, units }: Arrow, { variance }: Round): Arrow {
  const excess = shared.diag().map((_, axis) => {
    const total = (term: (u: number, row: number) => number): number =>
      sum(
        units.flatMap(({ own }, u) =>
          own.diag().map((information, row) => term(u, row) / Math.max(information, 1)),
        ),
      );
    return Math.min(
      total((u, row) => variance.units[u].cross.get(row, axis)),
      total((u, row) => units[u].cross.get(row, axis) ** 2),
    );
  });
  return { shared: Matrix.diag(excess).add(shared), units };
}

function isSteady({ shared, units }: Frame): boolean {
  const holds = ({ axes }: { axes: Matrix }): boolean =>
    axes
      .transpose()
      .to2DArray()
      .every((axis) => Math.abs(Math.log(Math.hypot(...axis))) < Math.log(STEADY.factor));
  return holds(shared) && units.filter(holds).length >= STEADY.share * units.length;
}
