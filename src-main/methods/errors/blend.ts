/** One information from two: the products of scores, and second differences as far as those are precise. */

import { mean, sum } from "../../common/moments.ts";
import { type Arrow, tabulate } from "./arrow.ts";
import type { Differences, Entry } from "./differences.ts";

/** Where the model does not fit, or few observations bear on a direction, the two differ by about this variance. */
const MISFIT = { chance: 0.2, variance: 0.25 };

/** In standard errors. A second difference that is further from the product is believed. The bias is only a guess. */
const CLEAR = { ofNoise: 3, ofBias: 10 };

/** The information along the measured axes, and the Monte Carlo variance of each entry. */
export interface Measured {
  information: Arrow;
  variance: Arrow;
}

/** With the square of the second difference's likely bias. */
type Biased = Entry & { bias: number };

interface Blended {
  value: number;
  variance: number;
}

/** `spacings` are those of each unit, of which the first `p` are along the shared axes. */
export function blend(byUnit: Differences[], spacings: number[][], p: number): Measured {
  const pooled = byUnit.map((own, u) => pooledNoise(own, spacings[u], p));
  // The units' slopes along a shared axis cancel at the top.
  const slopes = Array.from({ length: p }, (_, axis) =>
    sum(byUnit.map(({ gradient }) => gradient[axis])),
  );
  const offTop = byUnit.map(({ gradient }) =>
    mean([...slopes, ...gradient.slice(p)].map((slope) => slope ** 2)),
  );
  const entryOf = (units: number[], j: number, k: number): Biased => {
    const total = (value: (entry: Entry, u: number) => number): number =>
      sum(units.map((u) => value(byUnit[u].entries[Math.max(j, k)][Math.min(j, k)], u)));
    const area = spacings[units[0]][j] * spacings[units[0]][k];
    const uneven = (u: number): number => (byUnit[u].unevenness[j] + byUnit[u].unevenness[k]) / 2;
    const isTaken = j === k || byUnit[units[0]].entries[1][0].bend !== null;
    return {
      product: total(({ product }) => product),
      productVariance: total(({ productVariance }) => productVariance),
      spread: total(({ spread }) => spread),
      bend: isTaken ? total(({ bend }) => bend ?? 0) : null,
      bendVariance: total(({ bendVariance }, u) =>
        Math.max(bendVariance, Math.sqrt(pooled[u][j] * pooled[u][k]) / area ** 2),
      ),
      // A straight step leaves a curved ridge, and so does a point that is a little off the top.
      bias: ((area * total((_, u) => uneven(u))) / 4) ** 2 + total((_, u) => uneven(u) * offTop[u]),
    };
  };
  const all = [...byUnit.keys()];
  const diagonalOf = (units: number[], axis: number): Blended & { scale: number } => {
    const entry = entryOf(units, axis, axis);
    const { value, variance } = weigh(entry, MISFIT.variance);
    return {
      value,
      variance,
      scale: value > 0 ? Math.sqrt(value / Math.max(entry.product, value)) : 0,
    };
  };
  const common = Array.from({ length: p }, (_, axis) => diagonalOf(all, axis));
  const blockOf = (
    units: number[],
    diagonals: typeof common,
    rows: [number, number],
    columns: [number, number],
  ): Blended[][] => {
    const between = ([from, to]: number[]): number[] => [...diagonals.keys()].slice(from, to);
    return between(rows).map((j) =>
      between(columns).map((k) => {
        if (j === k) return diagonals[j];
        const entry = entryOf(units, j, k);
        const scale = diagonals[j].scale * diagonals[k].scale;
        return weigh(
          {
            ...entry,
            product: scale * entry.product,
            productVariance: scale ** 2 * entry.productVariance,
          },
          MISFIT.variance / (j >= p && k < p ? byUnit.length : 1),
        );
      }),
    );
  };
  const shared = blockOf(all, common, [0, p], [0, p]);
  const units = byUnit.map(({ gradient }, u) => {
    const own = gradient.slice(p).map((_, axis) => diagonalOf([u], p + axis));
    const [diagonals, rows] = [[...common, ...own], [p, gradient.length] as [number, number]];
    return {
      own: blockOf([u], diagonals, rows, rows),
      cross: blockOf([u], diagonals, rows, [0, p]),
    };
  });
  const arrowOf = (field: keyof Blended): Arrow => ({
    shared: tabulate(p, p, (j, k) => shared[j][k][field]),
    units: units.map(({ own, cross }) => ({
      own: tabulate(own.length, own.length, (j, k) => own[j][k][field]),
      cross: tabulate(own.length, p, (j, k) => cross[j][k][field]),
    })),
  });
  return { information: arrowOf("value"), variance: arrowOf("variance") };
}

/**
 * For each axis, the variance that its block's second differences have at a spacing of 1. One axis's own
 * is too rough to say when a difference is clear.
 */
export function pooledNoise({ entries }: Differences, spacings: number[], p: number): number[] {
  const each = spacings.map((h, axis) => entries[axis][axis].bendVariance * h ** 4);
  return each.map((_, axis) => mean(axis < p ? each.slice(0, p) : each.slice(p)));
}

/** The mean of the curvature given both measures, where they may differ by chance alone or by a `misfit` too. */
function weigh(entry: Biased, misfit: number): Blended {
  const { product, productVariance, spread, bend, bendVariance, bias } = entry;
  if (bend === null) return { value: product, variance: productVariance };
  const [gap, error] = [bend - product, bendVariance + bias + Number.EPSILON];
  const explained = CLEAR.ofNoise ** 2 * bendVariance + CLEAR.ofBias ** 2 * bias;
  const byChance = spread + productVariance;
  const cases = [
    { chance: 1 - MISFIT.chance, apart: byChance },
    { chance: MISFIT.chance, apart: byChance + Math.max(misfit, gap ** 2 - explained) },
  ].map(({ chance, apart }) => ({
    logOdds: Math.log(chance) - gap ** 2 / (2 * (apart + error)) - Math.log(apart + error) / 2,
    trust: apart / (apart + error),
  }));
  const [fits, misfits] = cases;
  const trust =
    fits.trust + (misfits.trust - fits.trust) / (1 + Math.exp(fits.logOdds - misfits.logOdds));
  return {
    value: product + trust * gap,
    variance: (1 - trust) ** 2 * productVariance + trust ** 2 * bendVariance,
  };
}
