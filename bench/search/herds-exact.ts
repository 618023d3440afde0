/** The exact log-likelihood of the shared `herds` problem, by the forward algorithm. */

import type { Panel } from "../../src-main/input/data/panel.ts";
import type { NamedPoint } from "../../src-main/methods/parameters/layout.ts";
import { sum } from "../../src-main/common/moments.ts";

const ANIMALS = 30;
const INFECTED = Array.from({ length: ANIMALS + 1 }, (_, count) => count);

const WAYS = INFECTED.map((n) => {
  const row = [1];
  for (let k = 0; k < n; k++) row.push((row[k] * (n - k)) / (k + 1));
  return row;
});

/** The chance of each count from 0 to `n`. */
function binomial(n: number, p: number): number[] {
  const chances = [...WAYS[n]];
  for (let k = 0, [hits, misses] = [1, 1]; k <= n; k++, hits *= p, misses *= 1 - p) {
    chances[k] *= hits;
    chances[n - k] *= misses;
  }
  return chances;
}

export function herdLoglik(counts: (number | null)[], values: Record<string, number>): number {
  const { beta, gamma, outside_risk, sensitivity } = values;
  const moves = INFECTED.map((from) => {
    const row = new Float64Array(ANIMALS + 1);
    const caught = binomial(ANIMALS - from, -Math.expm1(-((beta * from) / ANIMALS + outside_risk)));
    const cleared = binomial(from, -Math.expm1(-gamma));
    for (let up = 0; up < caught.length; up++) {
      for (let down = 0; down <= from; down++) row[from + up - down] += caught[up] * cleared[down];
    }
    return row;
  });
  const found = INFECTED.map((count) => binomial(count, sensitivity));
  let [belief, loglik] = [Float64Array.from(binomial(ANIMALS, 0.2)), 0];
  for (const count of counts) {
    const joint = new Float64Array(ANIMALS + 1);
    for (let to = count ?? 0; to <= ANIMALS; to++) {
      for (let from = 0; from <= ANIMALS; from++) joint[to] += belief[from] * moves[from][to];
      if (count !== null) joint[to] *= found[to][count];
    }
    const total = sum(joint);
    for (let to = 0; to <= ANIMALS; to++) joint[to] /= total;
    [belief, loglik] = [joint, loglik + Math.log(total)];
  }
  return loglik;
}

export function herdsLoglik({ units }: Panel, { shared, specific }: NamedPoint): number {
  return sum(
    units.map(({ name, observations }) =>
      herdLoglik(observations[0], { ...shared, ...specific[name] }),
    ),
  );
}
