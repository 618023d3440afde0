/** The rest of a panel as one unit sees it: a quadratic in the shared parameters. */

import { Matrix, pseudoInverse } from "ml-matrix";
import { type Position, times } from "../climb/position.ts";
import { measureSlopes } from "../climb/slopes.ts";
import type { Halves, Surface } from "../climb/surface.ts";
import { sum } from "../../common/moments.ts";
import { dot, eigenOf } from "../errors/arrow.ts";
import { inOneSimplex } from "../errors/direction.ts";

/** Of what is known along any shared axis, the least that the other units are taken to give. */
const LEAST_FROM_OTHERS = 0.05;

export interface Others {
  /** How far the shared `values` are from the fit's, along its axes. */
  along: (values: number[]) => number[];
  /** The other units' log-likelihood there, less what it is at the fit. */
  change: (values: number[]) => number;
  /** The same but for a constant, as made-up observations whose scores give its curvature too. */
  terms: (values: number[]) => number[];
}

/** They are what is left of the panel's slope and curvature without those of the `position`'s one unit. */
export async function measureOthers(surface: Surface, position: Position): Promise<Others> {
  const { axes, parameters, values: centre } = position.shared;
  const [own] = await measureSlopes(surface, position, { shared: true, units: [false] });
  if (!own) return { along: () => [], change: () => 0, terms: () => [] };
  const { vectors, values: information } = eigenOf(Matrix.eye(axes.columns).sub(own.products));
  const roots = information.map((value) =>
    Math.sqrt(Math.min(Math.max(value, LEAST_FROM_OTHERS), 1)),
  );
  const offsets = times(vectors.transpose(), own.gradient).map(
    (slope, axis) => slope / roots[axis],
  );
  const inverse = pseudoInverse(axes);
  // The logs of shares count only against that of the member which no axis moves.
  const anchors = parameters.map((parameter) =>
    parameters.findIndex(
      (other, row) => inOneSimplex(parameter, other) && axes.getRow(row).every((x) => x === 0),
    ),
  );
  const along = (values: number[]): number[] => {
    const changes = centre.map((value, column) => values[column] - value);
    return times(
      inverse,
      changes.map(
        (change, column) => change - (anchors[column] < 0 ? 0 : changes[anchors[column]]),
      ),
    );
  };
  const fromTop = (values: number[]): number[] =>
    times(vectors.transpose(), along(values)).map((z, axis) => z * roots[axis] + offsets[axis]);
  return {
    along,
    change: (values) => (dot(offsets, offsets) - sum(fromTop(values).map((z) => z * z))) / 2,
    terms: (values) =>
      fromTop(values).flatMap((z) => [-Math.SQRT2, Math.SQRT2].map((y) => -((z - y) ** 2) / 4)),
  };
}

export function withOthers(surface: Surface, others: Others): Surface {
  return {
    ...surface,
    ask: (topic, questions) =>
      surface.ask(
        topic,
        questions.map((question) => ({
          ...question,
          answer: (logliks) =>
            question.answer(
              logliks.map(([a, b], index): Halves => {
                const terms = others.terms(question.points[index]);
                return [Float64Array.from([...a, ...terms]), Float64Array.from([...b, ...terms])];
              }),
            ),
        })),
      ),
  };
}
