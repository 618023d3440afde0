/** The exact log-likelihood of the shared `herds` problem, by the forward algorithm. */

import type { Panel } from "../../src-main/data/panel.ts";
import type { NamedPoint } from "../../src-main/inference/layout.ts";
import { sum } from "../../src-main/statistics/moments.ts";

const ANIMALS = 30;
const INFECTED = Array.from({ length: ANIMALS + 1 }, (_, count) => count);

function binomial(k: number, n: number, p: number): number {
  if (k > n) return 0;
  let ways = 1;
  for (let taken = 0; taken < k; taken++) ways *= (n - taken) / (taken + 1);
  return ways * p ** k * (1 - p) ** (n - k);
}

export function herdLoglik(counts: (number | null)[], values: Record<string, number>): number {
  const { beta, gamma, outside_risk, sensitivity } = values;
  const moves = INFECTED.map((from) => {
    const row = INFECTED.map(() => 0);
    const risk = -Math.expm1(-((beta * from) / ANIMALS + outside_risk));
    for (let caught = 0; caught <= ANIMALS - from; caught++) {
      const chance = binomial(caught, ANIMALS - from, risk);
      for (let cleared = 0; cleared <= from; cleared++) {
        row[from + caught - cleared] += chance * binomial(cleared, from, -Math.expm1(-gamma));
      }
    }
    return row;
  });
  let [belief, loglik] = [INFECTED.map((count) => binomial(count, ANIMALS, 0.2)), 0];
  for (const count of counts) {
    const joint = INFECTED.map(
      (to) =>
        sum(belief.map((chance, from) => chance * moves[from][to])) *
        (count === null ? 1 : binomial(count, to, sensitivity)),
    );
    const total = sum(joint);
    [belief, loglik] = [joint.map((chance) => chance / total), loglik + Math.log(total)];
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
