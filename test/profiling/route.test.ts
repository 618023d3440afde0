/** The route and the interval together, on made-up profiles whose ends are known. */

import { expect, test } from "vitest";
import { cutoffOf } from "../../src-main/methods/profile/heights.ts";
import { intervalOf } from "../../src-main/methods/profile/interval.ts";
import { nextVisit } from "../../src-main/methods/profile/route.ts";
import { TUNING } from "../../src-main/methods/tuning.ts";
import { range } from "../support/analyses.ts";
import { seeded } from "../support/runs.ts";

const Z = 1.959964;
const LIMITS = [-60, 60];
const OPTIONS = { level: 0.95, span: 0.75, back: Number, limits: LIMITS };
const parabola = (x) => -(x ** 2) / 2;

/** `heightAt` is given a value, and the point that the climb to it begins from. */
function walk(heightAt, { error = 1, se = 0, centre = 0 } = {}) {
  const aim = { error, cutoff: cutoffOf(0.95), bounds: LIMITS, steps: TUNING.profile.steps };
  const points = [];
  for (let next = { x: centre }; next; next = nextVisit(points, aim)) {
    const { x, from } = next;
    points.push({
      start: points.length + 1,
      from: from?.start,
      x,
      value: x,
      loglik: heightAt(x, from),
      se,
      shortfall: 0,
    });
    expect(points.length).toBeLessThan(80);
  }
  const found = intervalOf(points, [], OPTIONS);
  return {
    ...found,
    ...found.interval,
    points,
    codes: found.interval.problems.map(({ code }) => code),
  };
}

test.each([1, 0.02, 30])(
  "a parabola gets its ends, from a standard error of %d where 1 is right",
  (error) => {
    expect(walk(parabola, { error })).toMatchObject({
      lower: expect.closeTo(-Z, 2),
      upper: expect.closeTo(Z, 2),
      method: "mcap",
      codes: [],
    });
  },
);

test("it finds a top that the fit had missed", () => {
  expect(walk(parabola, { centre: -7 })).toMatchObject({
    lower: expect.closeTo(-Z, 1),
    upper: expect.closeTo(Z, 1),
  });
});

test("a climb that sticks on a lower peak is made again from its neighbour", () => {
  const stuck = (x, from) => parabola(x) - (x > 1 && x < 1.5 && from.x < 1 ? 3 : 0);
  const { upper, codes, points } = walk(stuck);
  expect(points.some(({ x, loglik }) => loglik < parabola(x))).toBe(true);
  expect([upper, codes]).toEqual([expect.closeTo(Z, 2), []]);
});

test("points that stay low are left out, and named", () => {
  const points = range(25).map((n) => {
    const x = (n - 12) / 3;
    return { x, value: x, loglik: n === 15 || n === 16 ? -10 : parabola(x), se: 0.05 };
  });
  const { interval, low } = intervalOf(points, [], OPTIONS);
  expect(low).toEqual(points.slice(15, 17));
  expect(interval).toMatchObject({
    upper: expect.closeTo(Z, 2),
    problems: [{ code: "low-points" }],
  });
});

test("a cliff ends the interval, which holds its best point", () => {
  const { lower, upper, mle, method, codes } = walk((x) => (x > 0.1 ? -40 : parabola(x)));
  expect([method, codes, mle]).toEqual(["interpolation", ["cliff"], 0]);
  expect(lower).toBeCloseTo(-Z, 2);
  expect(upper).toBeGreaterThan(0.1);
  expect(upper).toBeLessThan(0.2);
});

test("a flat top with one steep side is not smoothed over", () => {
  const { lower, upper, method } = walk((x) => (x < 0 ? -((x / 0.5) ** 8) : parabola(x / 2)));
  expect([method, lower, upper]).toEqual([
    "interpolation",
    expect.closeTo(-0.5 * (Z ** 2 / 2) ** (1 / 8), 1),
    expect.closeTo(2 * Z, 1),
  ]);
});

test("a side that never falls to the cut-off goes to the domain's limit, and says so", () => {
  expect(walk((x) => (x < 0 ? Math.expm1(parabola(x)) : parabola(x)))).toMatchObject({
    lower: null,
    upper: expect.closeTo(Z, 1),
    atLimit: ["lower"],
    codes: ["at-limit"],
  });
  expect(walk(() => 0)).toMatchObject({ mle: null, codes: ["no-peak"] });
});

test("with noise, the interval is about as wide as it should be, and seldom warns", () => {
  const random = seeded(11);
  const noise = () => 0.4 * Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const found = range(60).map(() => walk((x) => parabola(x) + noise(), { se: 0.4 }));
  const misses = found.flatMap(({ lower, upper }) => [-lower - Z, upper - Z]);
  expect(Math.abs(misses.reduce((a, b) => a + b) / misses.length)).toBeLessThan(0.05);
  // One point at the cut-off, below a top that is known, would miss by this much.
  expect(Math.hypot(...misses) / Math.sqrt(misses.length)).toBeLessThan(0.4 / Z);
  expect(found.filter(({ codes }) => codes.length > 0).length).toBeLessThan(3);
});

test("a climb that stopped far short does not close an interval", () => {
  const pointAt = (x, short = 0) => ({
    ...{ x, value: x, se: 0 },
    ...{ loglik: parabola(x) - short, shortfall: short + 3 },
  });
  const points = [...range(9).map((n) => pointAt(n / 2 - 3)), pointAt(1.5, 20)];
  const { interval } = intervalOf(points, [], OPTIONS);
  expect(interval.open).toEqual(["upper"]);
  expect(interval.lower).toBeCloseTo(-Z, 1);
  expect(intervalOf([...points, pointAt(2), pointAt(3)], [], OPTIONS).interval.upper).toBeCloseTo(
    Z,
    1,
  );
});
