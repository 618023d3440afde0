import { sum, variance } from "../../common/moments.ts";

export interface Loglik {
  loglik: number;
  /** The Monte Carlo standard error, or null where the replicates are too few to give one. */
  se: number | null;
}

export interface WithPrior {
  loglik: number | null;
  /** Present if any parameter has a prior. */
  log_prior?: number;
}

/** With what searches and profiles maximize in place of its log-likelihood. Comparisons of models never use it. */
export function penalized<Entry extends WithPrior>(entry: Entry): Entry {
  const { loglik, log_prior } = entry;
  if (loglik === null || log_prior === undefined) return entry;
  return { ...entry, loglik: loglik + log_prior, log_prior: undefined };
}

/** One unit's share of `logliks`, which has the replicates of that many `units`, unit after unit. */
export function replicatesOfUnit(logliks: Float64Array, units: number, u: number): number[] {
  const count = logliks.length / units;
  return [...logliks.subarray(u * count, (u + 1) * count)];
}

/** The log of the mean likelihood, with its jackknife standard error. */
export function combineReplicates(logliks: number[]): Loglik {
  const { loglik, without } = leaveOneOut(logliks);
  return { loglik, se: jackknife(without) };
}

/** Of the difference between two estimates whose replicates had the same random numbers. */
export function pairedError(first: number[], second: number[]): number | null {
  const other = leaveOneOut(second).without;
  return jackknife(leaveOneOut(first).without.map((value, index) => value - other[index]));
}

function leaveOneOut(logliks: number[]): { loglik: number; without: number[] } {
  const count = logliks.length;
  // Running totals from both ends give each leave-one-out total with no subtraction to lose digits.
  const [before, after] = [runningTotals(logliks), runningTotals(logliks.toReversed())];
  const without = logliks.map((_, index) => logAdd(before[index], after[count - 1 - index]));
  return { loglik: before[count] - Math.log(count), without };
}

function jackknife(without: number[]): number | null {
  if (!without.every(Number.isFinite)) return null;
  const [count, mean] = [without.length, sum(without) / without.length];
  return Math.sqrt(((count - 1) / count) * sum(without.map((value) => (value - mean) ** 2)));
}

/**
 * Above 1, the mean likelihood rests on rare high replicates that may not have been drawn. Its log is then
 * too low, and its jackknife error too small. It takes about exp(variance / 2) replicates to draw them.
 */
export function excessSpread(logliks: number[]): number {
  const [count, finite] = [logliks.length, logliks.filter(Number.isFinite)];
  // The variance of very few replicates is itself rough.
  return finite.length > 1 ? variance(finite) / Math.max(2 * Math.log(count), 4, 20 / count) : 0;
}

/** Units are independent, so their log-likelihoods add, and so do their variances. */
export function combineUnits(units: Loglik[]): Loglik {
  const variances = units.flatMap(({ se }) => (se === null ? [] : [se * se]));
  const se = variances.length === units.length ? Math.sqrt(sum(variances)) : null;
  return { loglik: sum(units.map(({ loglik }) => loglik)), se };
}

function runningTotals(logs: number[]): number[] {
  const totals = [-Infinity];
  for (const [index, value] of logs.entries()) totals.push(logAdd(totals[index], value));
  return totals;
}

function logAdd(a: number, b: number): number {
  const larger = Math.max(a, b);
  return larger === -Infinity ? larger : larger + Math.log1p(Math.exp(-Math.abs(a - b)));
}
