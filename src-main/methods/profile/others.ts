/** The rest of a panel as one unit sees it: a normal prior on the shared parameters. */

import { Matrix, pseudoInverse } from "ml-matrix";
import { sum, within } from "../../common/moments.ts";
import { TILE } from "../../engine/addon.ts";
import { tileCosts } from "../objective/effort.ts";
import { type Frame, only } from "../objective/frame.ts";
import { dot, eigenOf, times } from "../objective/matrices.ts";
import { measure } from "../objective/measure.ts";
import type { Halves, Known, Objective } from "../objective/objective.ts";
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

/**
 * The other units' part of the objective, less what it is at the fit, for values that begin with the shared ones. It has
 * what is left of the panel's slope and curvature without those of the objective's one unit.
 */
export async function measureOthers(
  objective: Objective,
  point: Float64Array,
  frame: Frame,
  work: number,
): Promise<Known> {
  const [{ shared: axes }, { shared, units }] = [frame, objective.layout];
  if (axes.columns === 0) return () => 0;
  const common = only(frame, [true]);
  const tiles = Math.min(work / sum(tileCosts(objective, common)), TUNING.noise.mostTiles);
  const { shared: own } = await measure(objective, point, common, {
    particles: units.map(() => TILE * Math.ceil(tiles)),
    spacings: units.map(() => Array<number>(axes.columns).fill(1)),
  });
  const { vectors, values } = eigenOf(Matrix.eye(axes.columns).sub(own.information.value));
  const roots = values.map((value) =>
    Math.sqrt(within(value, TUNING.profile.alone.leastFromOthers, 1)),
  );
  const offsets = times(vectors.transpose(), own.gradient.value).map((g, j) => g / roots[j]);
  // The logs of shares count only against that of the member which no axis moves.
  const unmoved = shared.map(({ name }, row) => (axes.getRow(row).some(Boolean) ? "" : name));
  const anchors = shared.map(({ simplex }) => unmoved.findIndex((name) => simplex?.includes(name)));
  const inverse = vectors.transpose().mmul(pseudoInverse(axes));
  return (given) => {
    const changes = shared.map((_, j) => given[j] - point[j]);
    const relative = changes.map((change, j) => change - (changes[anchors[j]] ?? 0));
    const deviates = times(inverse, relative).map((z, j) => z * roots[j] + offsets[j]);
    return (dot(offsets, offsets) - dot(deviates, deviates)) / 2;
  };
}
