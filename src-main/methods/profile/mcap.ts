/** The Monte Carlo adjusted profile of Ionides, Bretó, Park, Smith and King (2017). */

import jStat from "jstat";
import { inverse, Matrix } from "ml-matrix";
import { error, type Problem, warning } from "../../common/problem.ts";
import { formatEstimate } from "../../common/wording.ts";

const GRID = 1000;

/** Three for the quadratic, and one to tell its error by. */
const FEWEST_WEIGHTED = 4;

export const MCAP_DEFAULTS = { level: 0.95, span: 0.75 };

export interface Smoothing {
  level: number;
  span: number;
  scale: "natural" | "estimation";
}

export interface ProfilePoint {
  value: number;
  loglik: number;
}

export interface McapOptions {
  level: number;
  span: number;
  /** To the scale on which the profile is smoothed, and back. By default, the values' own. */
  scale?: { to: (value: number) => number; from: (x: number) => number };
}

/** Every field is public. What cannot be had is null, and `problems` says why. */
export interface Mcap {
  level: number;
  span: number;
  mle: number | null;
  lower: number | null;
  upper: number | null;
  /** The sides on which the interval runs past the points. Their ends are null. */
  open: ("lower" | "upper")[];
  /** How far below the smooth's top the interval is cut. */
  delta: number | null;
  /** Both are on the scale of smoothing. */
  se_stat: number | null;
  se_mc: number | null;
  problems: Problem[];
}

export interface Curves {
  values: number[];
  smooth: number[];
  quadratic?: number[];
  cutoff?: number;
}

interface Quadratic {
  /** Of 1, u and u², where u is the distance from the centre in widths. */
  terms: number[];
  covariance: number[][];
  count: number;
}

function tricube(share: number): number {
  return share < 1 ? (1 - share ** 3) ** 3 : 0;
}

/** Weighted by the tricube of each distance from `centre` over `width`. Nothing, with under three places. */
function fitQuadratic(
  xs: number[],
  ys: number[],
  centre: number,
  width: number,
): Quadratic | undefined {
  const near = xs
    .map((x, index) => ({
      u: (x - centre) / width,
      y: ys[index],
      root: Math.sqrt(tricube(Math.abs(x - centre) / width)),
    }))
    .filter(({ root }) => root > 1e-12);
  if (new Set(near.map(({ u }) => u)).size < 3) return undefined;
  const design = new Matrix(near.map(({ u, root }) => [root, root * u, root * u * u]));
  const response = Matrix.columnVector(near.map(({ y, root }) => root * y));
  const solver = inverse(design, true);
  const terms = solver.mmul(response);
  const squares = design.mmul(terms).sub(response).norm() ** 2;
  return {
    terms: terms.getColumn(0),
    covariance: solver
      .mmul(solver.transpose())
      .mul(squares / (near.length - 3))
      .to2DArray(),
    count: near.length,
  };
}

export function mcap(
  points: ProfilePoint[],
  { level, span, scale = { to: Number, from: Number } }: McapOptions,
): { interval: Mcap; curves?: Curves } {
  const refuse = (problem: Problem, curves?: Curves): ReturnType<typeof mcap> => ({
    interval: noInterval({ level, span }, [problem]),
    curves,
  });
  const tooFew = error(
    "too-few-points",
    `${points.length} points are too few, or too close together, for an interval with a span of ${span}.`,
    {},
    `Give at least ${Math.ceil((FEWEST_WEIGHTED + 3) / span)} different values.`,
  );
  const neighbours = Math.floor(span * points.length + 1e-9);
  if (neighbours <= FEWEST_WEIGHTED) return refuse(tooFew);

  const xs = points.map(({ value }) => scale.to(value));
  // Differences keep their digits, where log-likelihoods are in the tens of thousands.
  const base = points[0].loglik;
  const ys = points.map(({ loglik }) => loglik - base);
  const distancesFrom = (centre: number): Float64Array =>
    Float64Array.from(xs, (x) => Math.abs(x - centre)).sort();
  const [first, last] = [Math.min, Math.max].map((pick) => xs.reduce((a, b) => pick(a, b)));
  const grid = Array.from(
    { length: GRID },
    (_, index) => first + ((last - first) * index) / (GRID - 1),
  );
  const smooth = grid.flatMap(
    (x) => fitQuadratic(xs, ys, x, distancesFrom(x)[neighbours - 1])?.terms[0] ?? [],
  );
  if (smooth.length < GRID) return refuse(tooFew);
  const curves: Curves = { values: grid.map(scale.from), smooth: smooth.map((y) => y + base) };

  const top = Math.max(...smooth);
  const peak = smooth.indexOf(top);
  if (peak === 0 || peak === GRID - 1) {
    const isSloped = top - Math.min(...smooth) > 1e-9;
    return refuse(noPeak(isSloped ? curves.values[peak] : undefined), curves);
  }
  const distances = distancesFrom(grid[peak]);
  const width = distances.findLast((distance) => distance < distances[neighbours - 1]) ?? 0;
  const local = fitQuadratic(xs, ys, grid[peak], width);
  if (!local || local.count < FEWEST_WEIGHTED) return refuse(tooFew, curves);
  const [c, b, a] = [local.terms[0], local.terms[1], -local.terms[2]];
  if (a <= 1e-9) return refuse(noPeak(), curves);

  const { covariance } = local;
  const [varB, covAB, varA] = [covariance[1][1], -covariance[1][2], covariance[2][2]];
  const monteCarlo = Math.max(varB - 2 * (b / a) * covAB + (b / a) ** 2 * varA, 0) / (4 * a * a);
  const delta = jStat.normal.inv((1 + level) / 2, 0, 1) ** 2 * (a * monteCarlo + 0.5);
  const isWithin = (y: number): boolean => y >= top - delta;
  const crossing = (inside: number, outside: number): number | null => {
    if (outside < 0 || outside >= GRID) return null;
    const share = (smooth[inside] - (top - delta)) / (smooth[inside] - smooth[outside]);
    return scale.from(grid[inside] + share * (grid[outside] - grid[inside]));
  };
  const [from, to] = [smooth.findIndex(isWithin), smooth.findLastIndex(isWithin)];
  const ends = { lower: crossing(from, from - 1), upper: crossing(to, to + 1) };
  const interval: Mcap = {
    level,
    span,
    mle: curves.values[peak],
    ...ends,
    open: (["lower", "upper"] as const).filter((side) => ends[side] === null),
    delta,
    se_stat: width / Math.sqrt(2 * a),
    se_mc: width * Math.sqrt(monteCarlo),
    problems: [],
  };
  interval.problems = warningsOf(interval, curves, !smooth.slice(from, to).every(isWithin), points);
  const quadratic = grid
    .map((x) => (x - grid[peak]) / width)
    .map((u) => base + c + b * u - a * u * u);
  return { interval, curves: { ...curves, quadratic, cutoff: base + top - delta } };
}

export function noInterval({ level, span }: McapOptions, problems: Problem[]): Mcap {
  const nothing = { mle: null, lower: null, upper: null, delta: null, se_stat: null, se_mc: null };
  return { level, span, ...nothing, open: [], problems };
}

export function noPeak(edge?: number): Problem {
  const shape =
    edge === undefined
      ? "is flat, or does not curve downwards"
      : `is highest at the edge of its range, ${formatEstimate(edge)}`;
  const message = `The profile has no peak: it ${shape}.`;
  const advice = "Widen the range. If it stays so, the data do not pin this parameter down.";
  return warning("no-peak", message, {}, advice);
}

export function warnOfOpenEnd(side: "lower" | "upper", edge: number): Problem {
  const message = `The interval is open: it goes on ${side === "lower" ? "below" : "above"} ${formatEstimate(edge)}, where the points end.`;
  return warning("open-interval", message, {}, "Widen the range on that side.");
}

function warningsOf(
  { open, se_mc, se_stat, lower, upper }: Mcap,
  { values }: Curves,
  isSplit: boolean,
  points: ProfilePoint[],
): Problem[] {
  const problems = open.map((side) => warnOfOpenEnd(side, values[side === "lower" ? 0 : GRID - 1]));
  const warn = (code: string, message: string, suggestion: string): number =>
    problems.push(warning(code, message, {}, suggestion));
  if (Number(se_mc) > Number(se_stat)) {
    warn(
      "monte-carlo-error",
      "Monte Carlo error, more than the data, sets the width of this interval.",
      "Four times the points would halve it. More particles and iterations help too.",
    );
  }
  if (isSplit) {
    const message = "The profile dips below the cut-off within the interval.";
    warn("several-peaks", message, "Add points, to see whether that is noise or a second peak.");
  }
  const [from, to] = [lower ?? -Infinity, upper ?? Infinity];
  if (points.filter(({ value }) => value >= from && value <= to).length < 2) {
    warn(
      "coarse-profile",
      "Fewer than two points lie within the interval, so its ends rest on the smooth alone.",
      "Profile a narrower range.",
    );
  }
  return problems;
}
