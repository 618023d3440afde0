/**
 * The log-likelihood with each unit's pooled values integrated out. Those stay among a point's numbers, as the place of
 * the quadrature, and the objective falls as they leave the middle of what is integrated. So a climb finds them
 * as it does specific values, and their standard errors too. `docs/methods.md` has the equations.
 */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { distancesOf } from "../objective/frame.ts";
import { eachHalf } from "../objective/halves.ts";
import { DIFFERENCES } from "../objective/measure.ts";
import type { Halves, Objective, Question } from "../objective/objective.ts";
import { TUNING } from "../tuning.ts";
import { laplaceOf, type Pools, poolsOf, rootOf } from "./pools.ts";
import { firstCurvature, probe, type Site } from "./probe.ts";
import { countNodes, type Quadrature, quadratureAt } from "./quadrature.ts";

/** The analysis's `likelihood` itself, if nothing is pooled. */
export function marginalOf(likelihood: Objective, analysis: Analysis): Objective {
  const nodes = countNodes(analysis);
  return nodes > 1 ? integrated(likelihood, poolsOf(analysis), nodes) : likelihood;
}

/** `nodes` is how many points of the data's `likelihood` each of its own takes. */
export function integrated(likelihood: Objective, pools: Pools, nodes: number): Objective {
  const { layout } = likelihood;
  const sites = new Map<number, Site>();

  /** In the units whose first point has moved away from where their curvature was measured. */
  async function probeFor(questions: Question<unknown>[]): Promise<void> {
    const due = questions.flatMap(({ unit, particles, points: [values] }): Site[] => {
      const last = sites.get(unit);
      if (last && distancesOf(layout, [last.values, values])[1] < TUNING.pooling.reach) return [];
      const curvature = last?.curvature ?? firstCurvature(likelihood, pools, values);
      return [{ unit, particles, values, curvature }];
    });
    for (const site of await probe(likelihood, pools, due, false)) sites.set(site.unit, site);
  }

  function atNodes<Answer>(
    topic: string,
    { unit, particles, points, answer }: Question<Answer>,
  ): Question<Answer> {
    const { curvature } = sites.get(unit) as Site;
    const rules = points.map((values) => quadratureAt(likelihood, pools, curvature, values, unit));
    // Which of some shared values is highest does not depend on where the quadratures lie.
    const isOfShared = layout.shared.some((_, j) => points.some((one) => one[j] !== points[0][j]));
    const seeksMiddle = topic === DIFFERENCES || !isOfShared;
    const laplace = (values: number[]): number => {
      const pool = pools.at(values, unit);
      return laplaceOf(pool, rootOf(pool, curvature));
    };
    return {
      unit,
      particles,
      points: rules.flatMap((rule) => rule.nodes),
      answer: (parts, conditionals) =>
        answer(
          rules.map((rule, k) =>
            corrected(rule, parts.slice(k * nodes, (k + 1) * nodes), seeksMiddle),
          ),
          rules.map((_, k) => conditionals[k * nodes]),
          laplace,
        ),
    };
  }

  return {
    ...likelihood,
    costOf: (unit, points, particles) => likelihood.costOf(unit, points * nodes, particles),
    async ask(topic, questions) {
      await probeFor(questions);
      return likelihood.ask(
        topic,
        questions.map((one) => atNodes(topic, one)),
      );
    },
  };
}

/** Each observation keeps its part of the nodes' noise. What the quadrature adds beyond that is one more. */
function corrected({ integrate }: Quadrature, byNode: Halves[], seeksMiddle: boolean): Halves {
  const of = (half: number): Float64Array => {
    const first = byNode[0][half];
    const riseAt = (node: number, n: number): number =>
      first[n] === -Infinity ? 0 : byNode[node][half][n] - first[n];
    const rises = byNode.map((_, node) => {
      let total = 0;
      for (let n = 0; n < first.length; n++) total += riseAt(node, n);
      return total;
    });
    const { correction, weights } = integrate(rises, seeksMiddle);
    const parts = new Float64Array(first.length + 1);
    parts.set(first);
    // A formula can take a median out of its domain.
    if (Number.isNaN(correction)) return parts.fill(-Infinity, -1);
    let rest = correction;
    for (let node = 0; node < weights.length; node++) {
      if (weights[node] === 0) continue;
      for (let n = 0; n < first.length; n++) parts[n] += weights[node] * riseAt(node, n);
      rest -= weights[node] * rises[node];
    }
    return parts.fill(rest, -1);
  };
  return eachHalf(byNode[0], of);
}
