import type { Domain } from "./syntax.ts";

const RANGES: Record<Domain, [low: number, high: number, inWords: string]> = {
  real: [-Infinity, Infinity, "finite"],
  positive: [0, Infinity, "0 or more"],
  fraction: [0, 1, "from 0 to 1"],
  simplex: [0, 1, "from 0 to 1"],
};

/** A value that is held may lie on the edge of its domain. */
export function isInDomain(value: number, domain: Domain): boolean {
  const [low, high] = RANGES[domain];
  return Number.isFinite(value) && value >= low && value <= high;
}

/** A value that is to be estimated may not, since the edges are infinitely far off on its scale. */
export function isInsideDomain(value: number, domain: Domain): boolean {
  const [low, high] = RANGES[domain];
  return value > low && value < high;
}

export function describeDomain(domain: Domain): string {
  return RANGES[domain][2];
}

/** The scale on which a parameter is searched. The edges of its domain are infinitely far off. */
export function toEstimationScale(value: number, domain: Domain): number {
  return domain === "real" ? value : Math.log(domain === "fraction" ? value / (1 - value) : value);
}

/** A simplex's shares have still to be scaled. */
export function toNaturalScale(value: number, domain: Domain): number {
  if (domain === "real") return value;
  return domain === "fraction" ? 1 / (1 + Math.exp(-value)) : Math.exp(value);
}

/** What a standard error is that of. */
export function nameOfScale(domain: Domain): string {
  return { real: "", positive: "log", fraction: "logit", simplex: "logit" }[domain];
}
