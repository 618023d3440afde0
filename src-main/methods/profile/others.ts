/** The rest of a panel as one unit sees it: a normal prior on the shared parameters. */

import { Matrix, pseudoInverse } from "ml-matrix";
import { sum, within } from "../../common/moments.ts";
import { TILE } from "../../engine/addon.ts";
import { tileCosts } from "../objective/effort.ts";
import { axesInUnit, type Frame, only } from "../objective/frame.ts";
import { trustIn } from "../objective/halves.ts";
import { dot, eigenOf, tabulate, times } from "../objective/matrices.ts";
import { type Block, measure } from "../objective/measure.ts";
import { type Halves, type Known, type Objective, withPrior } from "../objective/objective.ts";
import { type Layout, valuesInUnit } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";

/** The other units have no observations, and cost nothing. */
export function inOneUnit(objective: Objective, unit: number): Objective {
  const nothing = (): Halves => [new Float64Array(), new Float64Array()];
  return {
    ...objective,
    costOf: (u, ...sizes) => (u === unit ? objective.costOf(u, ...sizes) : 0),
    async ask(topic, questions) {
      const own = questions.filter((question) => question.unit === unit);
      const [found] = await objective.ask(topic, own);
      return questions.map((one) =>
        one.unit === unit ? found : one.answer(one.points.map(nothing), one.points.map(nothing)),
      );
    },
  };
}

/** The same objective, point and axes, with the shared parameters among each unit's own. */
function unshared(
  objective: Objective,
  point: Float64Array,
  frame: Frame,
): { objective: Objective; point: Float64Array; frame: Frame } {
  const { layout } = objective;
  const { columns, units } = layout;
  const axesOf = (u: number, axes = axesInUnit(frame, u)): Matrix =>
    tabulate(columns.length, axes.length, (row, j) => axes[j][row]);
  const coupling = Matrix.zeros(columns.length, 0);
  return {
    objective: { ...objective, layout: { ...layout, shared: [], specific: columns } },
    point: Float64Array.from(units.flatMap((_, u) => valuesInUnit(layout, point, u))),
    frame: {
      shared: Matrix.zeros(0, 0),
      units: units.map((_, u) => ({ axes: axesOf(u), coupling })),
    },
  };
}

/** With the shared parameters among each unit's own, and the other units as their prior there. */
export async function eachAlone(
  objective: Objective,
  point: Float64Array,
  frame: Frame,
  work: number,
): Promise<ReturnType<typeof unshared>> {
  const others = await measureOthers(objective, point, frame, work);
  const alone = unshared(objective, point, frame);
  return { ...alone, objective: withPrior(alone.objective, (values, u) => others[u](values)) };
}

/**
 * For each unit, the others' part of the objective, less what it is at the fit, for values that begin with the shared
 * ones. It has what is left of the panel's slope and curvature without that unit's.
 */
export async function measureOthers(
  whole: Objective,
  fitted: Float64Array,
  axes: Frame,
  work: number,
): Promise<Known[]> {
  const [{ layout }, { columns }] = [whole, axes.shared];
  if (columns === 0) return layout.units.map(() => () => 0);
  const { objective, point, frame } = unshared(whole, fitted, only(axes, [true]));
  const tiles = Math.min(work / sum(tileCosts(objective, frame)), TUNING.noise.mostTiles);
  const { units } = await measure(objective, point, frame, {
    particles: layout.units.map(() => TILE * Math.max(Math.floor(tiles), 1)),
    spacings: layout.units.map(() => Array<number>(columns).fill(1)),
  });
  const placeOf = placesAlong(layout, fitted, axes.shared);
  return units.map((own) => {
    const { gradient, information } = believed(own, 1 / units.length);
    const { vectors, values } = eigenOf(Matrix.eye(columns).sub(information));
    const [turn, { leastFromOthers }] = [vectors.transpose(), TUNING.profile.alone];
    const roots = values.map((value) => Math.sqrt(within(value, leastFromOthers, 1)));
    const offsets = times(turn, gradient).map((g, j) => g / roots[j]);
    return (given) => {
      const deviates = times(turn, placeOf(given)).map((z, j) => z * roots[j] + offsets[j]);
      return (dot(offsets, offsets) - dot(deviates, deviates)) / 2;
    };
  });
}

/** Weighed against what a unit with an equal `share` of the information would have. */
function believed(
  { gradient, information }: Block,
  share: number,
): { gradient: number[]; information: Matrix } {
  const { length } = gradient.value;
  return {
    gradient: gradient.value.map((g, j) => g * trustIn(g, share, gradient.variance[j])),
    information: tabulate(length, length, (j, k) => {
      const usual = j === k ? share : 0;
      const gap = information.value.get(j, k) - usual;
      return usual + gap * trustIn(gap, share ** 2, information.variance.get(j, k));
    }),
  };
}

/** From values that begin with the shared ones, to how far they are from the point along each of the `axes`. */
function placesAlong(
  { shared }: Layout,
  point: Float64Array,
  axes: Matrix,
): (values: number[]) => number[] {
  // The logs of shares count only against that of the member which no axis moves.
  const unmoved = shared.map(({ name }, row) => (axes.getRow(row).some(Boolean) ? "" : name));
  const anchors = shared.map(({ simplex }) => unmoved.findIndex((name) => simplex?.includes(name)));
  const inverse = pseudoInverse(axes).to2DArray();
  return (values) => {
    const changes = shared.map((_, j) => values[j] - point[j]);
    const relative = changes.map((change, j) => change - (changes[anchors[j]] ?? 0));
    return inverse.map((row) => dot(row, relative));
  };
}
