/** A pooled parameter brings two more, its median and its spread, which are listed as shared ones are. */

import { median } from "../../common/quantile.ts";
import { toEstimationScale } from "../language/domain.ts";
import type { Estimated, Parameter } from "./analysis.ts";
import type { ParameterFields } from "./schema.ts";
import { usualWalk, widthOf } from "./walks.ts";

/** A normal distribution's standard deviation, in its median distances from the centre. */
const SPREAD_PER_DISTANCE = 1.4826;

export const medianOf = (name: string): string => `${name}.median`;

export const spreadOf = (name: string): string => `${name}.spread`;

export function isSpread({ name, pool }: Pick<Parameter, "name" | "pool">): boolean {
  return pool !== undefined && name === spreadOf(pool);
}

export function pooledAmong(parameters: Parameter[]): Estimated[] {
  return parameters.filter((one): one is Estimated => one.role === "pooled");
}

/** A prior that was written for the parameter is its median's. At first, 95% of the units span the start range. */
export function withPool(
  { prior, ...pooled }: Estimated,
  given: ParameterFields["median"],
): Parameter[] {
  const { name: pool, domain, start } = pooled;
  const estimated = (own: Pick<Estimated, "name" | "domain" | "start" | "default">): Estimated => {
    const unwalked = { ...own, pool, role: "shared", isInitial: false } as const;
    return { ...unwalked, walk: usualWalk(unwalked), isWalkChosen: true };
  };
  const declared = { name: medianOf(pool), pool, domain, default: pooled.default };
  const centre: Parameter =
    given === undefined
      ? { ...estimated({ ...declared, start }), ...(prior && { prior }) }
      : typeof given === "number"
        ? { ...declared, role: "fixed", value: given }
        : { ...declared, role: "formula", formula: given };
  const first = Number((widthOf(pooled) / 4).toPrecision(3));
  const spread = { name: spreadOf(pool), domain: "positive", default: 0 } as const;
  return [pooled, centre, estimated({ ...spread, start: [first, first] })];
}

/** Where the units' values are given, a median or a spread that is not is taken from them. */
export function withPoolsOfValues(
  parameters: Parameter[],
  given: Map<string, number[]>,
): Map<string, number[]> {
  const values = new Map(given);
  for (const { name, domain } of pooledAmong(parameters)) {
    const own = given.get(name);
    if (!own) continue;
    const centre = Number(median(own));
    const offsets = own.map(
      (x) => toEstimationScale(x, domain) - toEstimationScale(centre, domain),
    );
    const spread = SPREAD_PER_DISTANCE * Number(median(offsets.map((x) => Math.abs(x) || 0)));
    for (const [other, value] of [
      [medianOf(name), centre],
      [spreadOf(name), spread],
    ] as const) {
      const isEstimated = parameters.some((one) => one.name === other && one.role === "shared");
      if (!isEstimated || given.has(other)) continue;
      values.set(other, Array<number>(own.length).fill(value));
    }
  }
  return values;
}
