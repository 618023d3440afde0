import { hash } from "node:crypto";
import type { Estimated, Settings } from "../../input/analysis/analysis.ts";
import { withSharesScaled } from "../../input/analysis/simplex.ts";
import type { Layout } from "./layout.ts";

/** A start's point on the natural scale. Each number depends only on the names of what it is for. */
export function drawStart(
  { seed, parameters }: Settings,
  { shared, specific, units }: Layout,
  start: number,
): Float64Array {
  const draw = (estimated: Estimated[], unit: string | null): number[] => {
    const values = estimated.map(
      ({ name, start: [low, high] }) => low + (high - low) * uniform([seed, start, unit, name]),
    );
    return withSharesScaled(parameters, estimated, values);
  };
  return Float64Array.from([
    ...draw(shared, null),
    ...units.flatMap((unit) => draw(specific, unit)),
  ]);
}

/** Strictly between 0 and 1. */
export function uniform(key: unknown[]): number {
  return (hash("sha256", JSON.stringify(key), "buffer").readUIntBE(0, 6) + 0.5) / 2 ** 48;
}
