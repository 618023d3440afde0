/** What to write in place of the names and forms of R, pomp's C snippets, odin and Stan. */

import { DISTRIBUTIONS, type DistributionName } from "./builtins.ts";

const FUNCTIONS = new Map([
  ["pow", "x^y"],
  ["nearbyint", "round(x)"],
  ["fabs", "abs(x)"],
  ["fmin", "min(a, b)"],
  ["fmax", "max(a, b)"],
  ["ifelse", "if a then b else c"],
  ["reulermultinom", "flows { S -> I at rate }"],
  ["pnorm", "normal_cdf(x)"],
  ["Phi", "normal_cdf(x)"],
  ["plogis", "inv_logit(x)"],
  ["expit", "inv_logit(x)"],
  ["qlogis", "logit(x)"],
  ["delay", "lag(X, duration)"],
  ["lagvalue", "lag(X, duration)"],
  ["as.Date", 'date("2020-03-23")'],
  ["bspline_basis", "spline(c, x, from, to)"],
  ["periodic_bspline_basis", "periodic_spline(c, x, period)"],
  ["dot_product", "sum(a in age: x[a] * y[a])"],
  ["c", "rho[age]: fraction = 0.1, 0.2, 0.3"],
]);

const DERIVATIVE = "Write `S' = …` inside `flows deterministic { }`, in `step`.";
const OBSERVATION = "Write `column ~ distribution(…)` in `observe`.";

/** Words that begin a statement, a declaration or a block elsewhere. */
const OPENINGS = new Map([
  ["for", "Write `for a in age { }` or `for i in 1..6 { }`, with no brackets."],
  ["deriv", DERIVATIVE],
  ["update", "Write `S = …` in `step`."],
  ["initial", "Write `S = …` in the block `initial { }`."],
  ["output", "Write `derived { name = … }`."],
  ["generated", "Write `derived { name = … }`."],
  ["transformed", "Write `derived { name = … }`."],
  ["dim", "Declare `groups { age: child, adult }`, and then `S[age]`."],
  ["compare", OBSERVATION],
  ["model", OBSERVATION],
  ["data", "Declare known inputs in `covariates { }`, and observe columns in `observe { }`."],
  ["functions", "Write each as `function name(x) = …`."],
  ["function", "Write `function name(x) = …`, outside the blocks."],
  ...["real", "int", "double", "vector", "array", "matrix"].map(
    (type) =>
      [
        type,
        "Declare a parameter as `name: positive = 1`, a state as `name: count`, and a local as `let name = …`.",
      ] as const,
  ),
]);

export function translateOpening(word: string): string | undefined {
  return OPENINGS.get(word);
}

/** For `dS/dt = …`. */
export function translateDerivative(name: string): string {
  return DERIVATIVE.replace("S'", `${name.slice(1)}'`);
}

/** Without the `r` or `d` in front. */
const DRAWS = new Map<string, DistributionName>([
  ["norm", "normal"],
  ["lnorm", "lognormal"],
  ["unif", "uniform"],
  ["exp", "exponential"],
  ["gamma", "gamma"],
  ["gammawn", "gamma_noise"],
  ["beta", "beta"],
  ["pois", "poisson"],
  ["binom", "binomial"],
  ["nbinom", "negative_binomial"],
  ["nbinom_mu", "negative_binomial"],
  ["betabinom", "beta_binomial"],
]);

export function translateName(name: string): string | undefined {
  const draw = name.startsWith("neg_binomial")
    ? "negative_binomial"
    : /^[rd]/.test(name)
      ? DRAWS.get(name.slice(1))
      : undefined;
  const call = FUNCTIONS.get(name);
  if (!draw) return call && `Write \`${call}\`.`;
  const parameters = Object.keys(DISTRIBUTIONS[draw].parameters).join(", ");
  return `Write \`x ~ ${draw}(${parameters})\`. Its arguments may differ from R's.`;
}
