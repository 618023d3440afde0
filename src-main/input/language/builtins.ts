/** The names that the model language gives a meaning of its own. */

export const BUILTIN_VALUES = ["t", "dt", "pi"];

const ONE_ARGUMENT = [
  ...(["exp", "log", "log1p", "expm1", "sqrt", "abs", "floor", "ceil", "round"] as const),
  ...(["sin", "cos", "tanh", "logit", "inv_logit", "lgamma"] as const),
];

export type FunctionName = (typeof ONE_ARGUMENT)[number] | "min" | "max" | "mod" | "between";

/** Each function's arguments. `min` and `max` take any number more. */
export const FUNCTIONS: ReadonlyMap<string, string[]> = new Map<FunctionName, string[]>([
  ...ONE_ARGUMENT.map((name): [FunctionName, string[]] => [name, ["x"]]),
  ["min", ["a", "b"]],
  ["max", ["a", "b"]],
  ["mod", ["x", "divisor"]],
  ["between", ["x", "low", "high"]],
]);

export function isFunction(name: string): name is FunctionName {
  return FUNCTIONS.has(name);
}

/** A user's own name hides these. `[ ]` marks what may be left out. */
export const LATER_FUNCTIONS: ReadonlyMap<string, string[]> = new Map([
  ["sum", ["array"]],
  ["date", ['"2020-03-23"']],
  ["weekday", ["t"]],
  ["lag", ["state", "duration", "[before]"]],
  ["slope", ["covariate"]],
  ["normal_cdf", ["x"]],
  ["spline", ["coefficients", "x", "from", "to"]],
  ["periodic_spline", ["coefficients", "x", "period"]],
]);

/** What a value must be for a run to go on. NaN meets none of these. */
export const REQUIREMENTS = {
  number: "a number",
  finite: "finite",
  non_negative: "finite, and 0 or more",
  size: "0 or more",
  positive: "more than 0",
  probability: "from 0 to 1",
  count: "a whole number from 0 to 2^53",
  log_density: "finite",
} as const;

export type Requirement = keyof typeof REQUIREMENTS;

interface Signature {
  parameters: Record<string, Requirement>;
  isDiscrete?: true;
}

// An infinite location is allowed, so that `log(0)` just gives a particle no weight.
const SIGNATURES = {
  normal: { parameters: { mean: "number", sd: "non_negative" } },
  lognormal: { parameters: { meanlog: "number", sdlog: "non_negative" } },
  gamma: { parameters: { shape: "non_negative", scale: "non_negative" } },
  exponential: { parameters: { rate: "non_negative" } },
  uniform: { parameters: { low: "finite", high: "finite" } },
  beta: { parameters: { a: "non_negative", b: "non_negative" } },
  student_t: { parameters: { df: "positive", mean: "number", scale: "non_negative" } },
  gamma_noise: { parameters: { sigma: "non_negative" } },
  bernoulli: { parameters: { p: "probability" }, isDiscrete: true },
  binomial: { parameters: { n: "count", p: "probability" }, isDiscrete: true },
  poisson: { parameters: { mean: "non_negative" }, isDiscrete: true },
  negative_binomial: { parameters: { mean: "non_negative", size: "size" }, isDiscrete: true },
  beta_binomial: { parameters: { n: "count", p: "probability", size: "size" }, isDiscrete: true },
  rounded_normal: { parameters: { mean: "finite", sd: "non_negative" }, isDiscrete: true },
} satisfies Record<string, Signature>;

/** It can only be observed, and is written out as binomials. */
export const MULTINOMIAL = { name: "multinomial", parameters: ["total", "share"] };

export type DistributionName = keyof typeof SIGNATURES;
export const DISTRIBUTIONS: Readonly<Record<DistributionName, Signature>> = SIGNATURES;

export function isDistribution(name: string): name is DistributionName {
  return Object.hasOwn(DISTRIBUTIONS, name);
}
