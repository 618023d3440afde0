import type { Bounds } from "../../input/data/ranges.ts";

/** One column of one unit. */
export interface Series {
  values: (number | null)[];
  isCount: boolean;
  /** By their places. The value there stands in for the range only where later ones look back on it. */
  ranges?: Map<number, Bounds>;
}

export interface Fitted {
  /** The greatest. */
  loglik: number;
  /** Of another series, at the same parameters. */
  loglikOf: (series: Series) => number;
}

export function known(values: (number | null)[]): number[] {
  return values.filter((value) => value !== null);
}
