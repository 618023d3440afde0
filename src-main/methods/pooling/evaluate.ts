/** Replicated filters of a panel that has pooled parameters: at each node of a quadrature, and then added up. */

import { sum } from "../../common/moments.ts";
import { type Replicates, TILE } from "../../engine/addon.ts";
import type { Execution } from "../../engine/execution.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { combineReplicates, replicatesOfUnit } from "../likelihood/replicates.ts";
import { likelihoodObjective } from "../objective/likelihood.ts";
import { TUNING } from "../tuning.ts";
import { stepsOf } from "../work.ts";
import { placeValues, withPooledValues } from "./given.ts";
import { firstCurvature, probe } from "./probe.ts";
import { type Quadrature, quadratureAt } from "./quadrature.ts";

/** No node has this number. */
const PROBES = 0;

export interface Nodes {
  points: { values: UnitValues; stream: number[] }[];
  /** From each point's. */
  combine: (byNode: Replicates[]) => Replicates;
}

export async function nodesFor(
  asked: Analysis,
  { values: given, stream }: Nodes["points"][number],
  execution: Execution,
): Promise<Nodes> {
  const placed = placeValues(asked, given);
  const { analysis, pools, byUnit } = placed;
  const tiles = Math.ceil((TUNING.pooling.probeShare * asked.settings.evaluate.particles) / TILE);
  const particles = TILE * tiles;
  const objective = likelihoodObjective(
    analysis,
    {
      stream: [...stream, PROBES],
      planned: () => asked.settings.evaluate.particles * stepsOf(asked),
    },
    (_, compute) => compute(),
    { ...execution, onProgress: undefined },
  );
  const sites = byUnit.map((values, unit) => {
    return { unit, particles, values, curvature: firstCurvature(objective, pools, values) };
  });
  const rules = (await probe(objective, pools, sites, true)).map(({ unit, values, curvature }) =>
    quadratureAt(objective, pools, curvature, values, unit),
  );
  return {
    points: rules[0].nodes.map((_, node) => ({
      values: withPooledValues(
        placed,
        given,
        rules.map(({ nodes }) => nodes[node]),
      ),
      stream: [...stream, 1 + node],
    })),
    combine(byNode) {
      const logliks = rules.flatMap((rule, u) =>
        integrate(
          rule,
          byNode.map((one) => replicatesOfUnit(one.logliks, rules.length, u)),
        ),
      );
      const all = Float64Array.from(logliks);
      // An outer node may well be impossible.
      const impossible = byNode[0].impossible.filter(({ unit }) => {
        const u = asked.panel.units.findIndex(({ name }) => name === unit);
        return replicatesOfUnit(all, rules.length, u).includes(-Infinity);
      });
      return { ...byNode[0], logliks: all, impossible };
    },
  };
}

/** One unit's replicates, each with its part of the nodes' noise. Their mean likelihood is the integral. */
function integrate(rule: Quadrature, byNode: number[][]): number[] {
  const means = byNode.map((own) => combineReplicates(own).loglik);
  if (means[0] === -Infinity) return byNode[0];
  const { correction, weights } = rule.integrate(
    means.map((mean) => mean - means[0]),
    false,
  );
  // With many pooled parameters the first node's weight is negative. Its noise counts all the same.
  const shares = byNode[0].map((_, replicate) =>
    sum(
      weights.map(
        (weight, k) => weight && Math.abs(weight) * Math.exp(byNode[k][replicate] - means[k]),
      ),
    ),
  );
  const logs = shares.map((share) => sum(weights.map(Math.abs)) * Math.log(share));
  const shift = means[0] + rule.laplace + correction - combineReplicates(logs).loglik;
  return logs.map((log) => log + shift);
}
