/** Climbs in which one number is held. Its value is on its own estimation scale, which for a share is the logit. */

import { Matrix } from "ml-matrix";
import { compare, overPanel, winnerOf } from "../climb/compare.ts";
import { afresh, type Block, moved, type Position, reachOf, times } from "../climb/position.ts";
import type { Surface } from "../climb/surface.ts";
import type { Hold } from "../parameters/hold.ts";
import { valuesInUnit } from "../parameters/layout.ts";
import { sum } from "../../common/moments.ts";
import { dot, eigenOf, inFrame, turned, whitening, withDiagonal } from "../errors/arrow.ts";
import { directionOf, lengthOf } from "../errors/direction.ts";
import { vagueInformation } from "../errors/vagueness.ts";

type Request = Hold["request"];

/** Whatever it is asked, it answers with the number at `x`. */
export function heldSurface(surface: Surface, request: Request, x: number): Surface {
  const { unit: only, column, others } = request;
  const impose = (values: number[]): number[] =>
    values.with(column, x + Math.log(sum(others.map((other) => Math.exp(values[other]))) || 1));
  return {
    ...surface,
    held: request,
    ask: (topic, questions) =>
      surface.ask(
        topic,
        questions.map((question) =>
          question.unit === (only ?? question.unit)
            ? { ...question, points: question.points.map(impose) }
            : question,
        ),
      ),
  };
}

/** A climb trusts no axis that is longer than a parameter's reach. */
export function forClimbing(position: Position): Position {
  const reaches = vagueInformation(position, reachOf);
  return turned(position, whitening(withDiagonal(reaches, 1), reaches));
}

/** What the information predicts: the number's standard error, and how a point changes as the number rises by 1. */
export function tangentOf(
  position: Position,
  { column, unit }: Request,
): { error: number; change: number[] } {
  const direction = directionOf(position, column, unit);
  const error = lengthOf(direction);
  const [shared, own] = [direction.shared, direction.own].map((part) =>
    part.map((value) => value / (error ** 2 || 1)),
  );
  const following = position.units.flatMap(({ axes, coupling }, u) => {
    const within = times(axes, u === unit ? own : []);
    return times(coupling, shared).map((value, index) => value + within[index]);
  });
  return { error, change: [...times(position.shared.axes, shared), ...following] };
}

/** With one axis fewer, and the rest turned so that the number stays as it is along them. */
export function holding(position: Position, { column, unit }: Request): Position {
  const { shared, own } = directionOf(position, column, unit);
  const same = (block: Block): Matrix => Matrix.eye(block.axes.columns);
  const [isShared, outer] = [
    unit === undefined,
    Matrix.columnVector(shared).mmul(Matrix.rowVector(shared)),
  ];
  const slope = isShared ? shared : own;
  if (dot(slope, slope) === 0) return position;
  const squared = isShared ? outer : Matrix.columnVector(own).mmul(Matrix.rowVector(own));
  // The eigenvalues rise, so all but the last vector are at right angles to the slope.
  const across = eigenOf(squared).vectors.mmul(Matrix.eye(slope.length, slope.length - 1));
  const common = isShared ? across : same(position.shared);
  const turn = {
    shared: { axes: common },
    units: position.units.map((block, u) =>
      u === unit
        ? {
            axes: across,
            coupling: Matrix.columnVector(own).mmul(Matrix.rowVector(shared)).div(-dot(own, own)),
          }
        : { axes: same(block), coupling: Matrix.zeros(block.axes.columns, common.columns) },
    ),
  };
  const identity = {
    shared: same(position.shared),
    units: position.units.map((block) => ({
      own: same(block),
      cross: Matrix.zeros(block.axes.columns, shared.length),
    })),
  };
  const information = inFrame(identity, turn);
  const held = turned(position, turn);
  return turned(held, whitening(information, vagueInformation(held)));
}

/** `position`'s axes, at whichever of the `guesses` is highest. The first is taken unless another is clearly so. */
export async function atBestGuess(
  surface: Surface,
  position: Position,
  guesses: Float64Array[],
): Promise<Position> {
  const { layout } = surface;
  const first = layout.shared.length;
  const valuesOf = (guess: Float64Array, u: number): number[] =>
    moved(
      { ...position.shared, parameters: layout.columns, values: valuesInUnit(layout, guess, u) },
      layout.columns.map(() => 0),
    );
  const contests = position.units.map(({ particles }, unit) => ({
    unit,
    particles,
    points: guesses.map((guess) => valuesOf(guess, unit)),
  }));
  const winner = guesses.length > 1 ? winnerOf(overPanel(await compare(surface, contests)), 1) : 0;
  const at = <Own extends Block>(block: Own, values: number[]): Own => ({
    ...afresh(block, values),
    spacing: block.spacing,
  });
  return {
    shared: at(position.shared, contests[0].points[winner].slice(0, first)),
    units: position.units.map((unit, u) => ({
      ...at(unit, contests[u].points[winner].slice(first)),
      noise: { ...unit.noise },
    })),
  };
}
