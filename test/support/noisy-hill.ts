/**
 * A likelihood whose top and information are known, seen through noise like that of a hard model's filters:
 * heavy-tailed, uneven among times and units, and not cancelled by shared random numbers.
 */

import { inverse, Matrix } from "ml-matrix";
import { mean, sum } from "../../src-main/common/moments.ts";
import { TILE } from "../../src-main/engine/addon.ts";
import { climbFrom } from "../../src-main/methods/climb/state.ts";
import { valuesInUnit } from "../../src-main/methods/parameters/layout.ts";

const TIMES = 60;

const listOf = (length, item) => Array.from({ length }, (_, index) => item(index));

/** The minimal standard generator of Park and Miller, and the method of Box and Muller. */
function normalsFrom(seed) {
  let state = 1 + ((seed * 1_000_003) % 2_147_483_646);
  const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/**
 * Each unit is a regression on positive parameters, which are all 1 at the top. `shared` and `own` have an entry
 * for each: its standard error on the log scale, if all others were known. `noise` is the variance of the
 * average unit's log-likelihood with one tile of particles.
 */
export function noisyHill({ units, shared, own, noise }, seed) {
  const normal = normalsFrom(seed);
  const named = (role, errors) =>
    errors.map((_, k) => ({ name: role + k, role, domain: "positive", start: [0.2, 5], walk: 1 }));
  const layout = {
    shared: named("shared", shared),
    specific: named("specific", own),
    units: listOf(units, String),
  };
  layout.columns = [...layout.shared, ...layout.specific];
  const sizes = [...shared.map((error) => error * Math.sqrt(units)), ...own].map(
    (error) => 1 / (2 * error * Math.sqrt(TIMES)),
  );
  const designs = listOf(units, () =>
    listOf(TIMES, () => normal()).map((common) => sizes.map((size) => size * (common + normal()))),
  );
  const unevenly = (length, average) => {
    const weights = listOf(length, () => Math.exp(normal()));
    return weights.map((weight) => (average * weight) / mean(weights));
  };
  const spreads = unevenly(units, noise).map((variance) =>
    unevenly(2 * TIMES, variance / (2 * TIMES)).map(Math.sqrt),
  );
  // Each row is observed twice, one above its mean and one below, which puts the top exactly at 1.
  const logliksIn = (unit, point) => {
    const changes = point.map(Math.expm1);
    const logliks = new Float64Array(2 * TIMES);
    designs[unit].forEach((row, n) => {
      const off = row.reduce((total, x, k) => total + x * changes[k], 0);
      logliks[2 * n] = -(off ** 2) / 2 - off;
      logliks[2 * n + 1] = -(off ** 2) / 2 + off;
    });
    return logliks;
  };
  const skewed = () => (1 - normal() ** 2) / Math.SQRT2;

  let spent = 0;
  const objective = {
    layout,
    isExact: false,
    observations: listOf(units, () => 2 * TIMES),
    timeStep: 1,
    costOf: (_, points, particles) => 2 * points * particles,
    spent: () => spent,
    ask: async (_, questions) =>
      questions.map(({ unit, particles, points, answer }) => {
        spent += 2 * points.length * particles;
        const scale = Math.sqrt(TILE / particles);
        const filtered = (exact) =>
          exact.map((value, n) => value + scale * spreads[unit][n] * skewed());
        const halves = points
          .map((point) => logliksIn(unit, point))
          .map((exact) => [filtered(exact), filtered(exact)]);
        return answer(halves, halves);
      }),
  };

  return {
    objective,
    /** With the shared parameters so far from the top, and the others scattered so widely about it. */
    startAt: (sharedOff, ownScatter) =>
      climbFrom(
        objective,
        Float64Array.from([
          ...shared.map(() => sharedOff),
          ...listOf(units * own.length, () => ownScatter * normal()),
        ]),
      ),
    below: ({ point }) =>
      -sum(listOf(units, (u) => sum(logliksIn(u, valuesInUnit(layout, point, u))))),
    /** So many passes from now. */
    work:
      (passes, end = spent + passes * units) =>
      () =>
        end - spent,
    errors: () => errorsOf(designs, shared.length),
  };
}

/** The exact standard errors at the top, in the order of a point's numbers. */
function errorsOf(designs, p) {
  const q = designs[0][0].length - p;
  const whole = new Matrix(
    designs.flatMap((rows, u) =>
      rows.map((row) => [
        ...row.slice(0, p),
        ...designs.flatMap((_, v) => (v === u ? row.slice(p) : Array(q).fill(0))),
      ]),
    ),
  );
  return inverse(whole.transpose().mmul(whole).mul(2)).diag().map(Math.sqrt);
}
