import { formatNumber } from "../../common/wording.ts";
import type { DOMAINS, Domain } from "./syntax.ts";

const RANGES: Record<(typeof DOMAINS)[number], [low: number, high: number]> = {
  real: [-Infinity, Infinity],
  positive: [0, Infinity],
  fraction: [0, 1],
  simplex: [0, 1],
};

export function betweenDomain(low: number, high: number): Domain {
  return `between(${low}, ${high})`;
}

function isNamed(domain: Domain): domain is keyof typeof RANGES {
  return domain in RANGES;
}

export function rangeOf(domain: Domain): [low: number, high: number] {
  if (isNamed(domain)) return RANGES[domain];
  const [low, high] = domain.slice("between(".length, -1).split(",").map(Number);
  return [low, high];
}

/** A `between` is searched as a fraction is, on the logit of its place in the range. */
export function kindOfDomain(domain: Domain): keyof typeof RANGES {
  return isNamed(domain) ? domain : "fraction";
}

/** A value that is held may lie on the edge of its domain. */
export function isInDomain(value: number, domain: Domain): boolean {
  const [low, high] = rangeOf(domain);
  return Number.isFinite(value) && value >= low && value <= high;
}

/** A value that is to be estimated may not, since the edges are infinitely far off on its scale. */
export function isInsideDomain(value: number, domain: Domain): boolean {
  const [low, high] = rangeOf(domain);
  return value > low && value < high;
}

export function describeDomain(domain: Domain): string {
  const [low, high] = rangeOf(domain);
  if (domain === "real") return "finite";
  return domain === "positive"
    ? "0 or more"
    : `from ${formatNumber(low, 8)} to ${formatNumber(high, 8)}`;
}

/** The scale on which a parameter is searched. The edges of its domain are infinitely far off. */
export function toEstimationScale(value: number, domain: Domain): number {
  if (kindOfDomain(domain) !== "fraction") return domain === "real" ? value : Math.log(value);
  const [low, high] = rangeOf(domain);
  return Math.log((value - low) / (high - value));
}

/** A simplex's shares have still to be scaled. */
export function toNaturalScale(value: number, domain: Domain): number {
  if (kindOfDomain(domain) !== "fraction") return domain === "real" ? value : Math.exp(value);
  const [low, high] = rangeOf(domain);
  return Math.min(low + (high - low) / (1 + Math.exp(-value)), high);
}

/** What a standard error is that of. */
export function nameOfScale(domain: Domain): string {
  return { real: "", positive: "log", fraction: "logit", simplex: "logit" }[kindOfDomain(domain)];
}
