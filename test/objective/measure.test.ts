/** Gradients, information and comparisons, against formulas. */

import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { TILE } from "../../src-main/engine/addon.ts";
import { climb } from "../../src-main/methods/climb/climb.ts";
import { lookAround } from "../../src-main/methods/climb/jumps.ts";
import { climbFrom } from "../../src-main/methods/climb/state.ts";
import { findEnds } from "../../src-main/methods/errors/ends.ts";
import { errorsOf } from "../../src-main/methods/errors/errors.ts";
import { measureInformation } from "../../src-main/methods/errors/information.ts";
import { compare, overPanel, winnerOf } from "../../src-main/methods/objective/compare.ts";
import { firstFrame } from "../../src-main/methods/objective/frame.ts";
import { withoutBias } from "../../src-main/methods/objective/halves.ts";
import { likelihoodObjective } from "../../src-main/methods/objective/likelihood.ts";
import { measure } from "../../src-main/methods/objective/measure.ts";
import { rephrased, withPrior } from "../../src-main/methods/objective/objective.ts";
import { holdOf } from "../../src-main/methods/parameters/hold.ts";
import { analysisOf, range } from "../support/analyses.ts";
import { seeded } from "../support/runs.ts";
import { expectWithinError, total } from "../support/statistics.ts";

const objectiveOf = (analysis, stream = [1]) =>
  likelihoodObjective(analysis, { stream, planned: () => 0 }, (_, compute) => compute(), {});

/** Of the shared numbers, each along an axis of that length. */
async function measured(objective, point, length, particles = TILE) {
  const p = point.length;
  const units = objective.layout.units.map(() => ({
    axes: Matrix.zeros(0, 0),
    coupling: Matrix.zeros(0, p),
  }));
  const effort = {
    particles: units.map(() => particles),
    spacings: units.map(() => Array(p).fill(1)),
  };
  const frame = { shared: Matrix.eye(p).mul(length), units };
  return (await measure(objective, Float64Array.from(point), frame, effort)).shared;
}

const series = (model, ys, name = "x") =>
  analysisOf({
    model,
    data: `time,y\n${ys.map((y, n) => `${n + 1},${y}`).join("\n")}`,
    toml: `[parameters]\n${name} = { role = "shared", start = [0.5, 2] }`,
  });

test.each([0, 0.03, 0.05])(
  "the information is right, though the ridge curves by %d",
  async (curve) => {
    // Residuals of +1 and -1 in turn make the exact information 1, whatever the curve.
    const model = `parameters { x: real = 0 }\nobserve { y ~ normal(x / sqrt(200) + ${curve} * x * x, 1) }`;
    const ys = range(200).map((n) => 2 * (n % 2) - 1);
    const { information } = await measured(objectiveOf(series(model, ys)), [0], 1);
    expect(Math.abs(information.value.get(0, 0) - 1)).toBeLessThan(0.1);
  },
);

test("a ridge's turn is measured through noise, and does not bias the slope", async () => {
  // The top is at 0, where the information is the identity. The ridge is b = -0.4 a² / 2.
  const model = `parameters { a: real = 0; b: real = 0 }
observe { y ~ normal(((b + 0.2 * a * a) * cos(pi * t / 2) + a * sin(pi * t / 2)) / sqrt(200), 1) }`;
  const exact = objectiveOf(
    analysisOf({
      model,
      data: `time,y\n${range(400)
        .map((n) => `${n},${n % 8 < 4 ? 1 : -1}`)
        .join("\n")}`,
      toml: '[parameters]\na = { role = "shared", start = [-1, 1] }\nb = { role = "shared", start = [-1, 1] }',
    }),
  );
  const random = seeded(1);
  const blurred = (half) => half.map((loglik) => loglik + 0.001 * (random() - 0.5));
  const noisy = rephrased({ ...exact, isExact: false }, (question) => ({
    ...question,
    answer(parts) {
      const halves = parts.map((both) => both.map(blurred));
      return question.answer(halves, halves);
    },
  }));
  const atTop = await measured(noisy, [0, 0], 1);
  expect(atTop.turns.get(1, 0)).toBeCloseTo(-0.4, 1);
  expect(Math.abs(atTop.turns.get(0, 1))).toBeLessThan(0.02);

  // On the ridge at a = 2, the slope along a is -2, and a plain difference makes it -2.16.
  const onRidge = await measured(noisy, [2, -0.8], 1);
  expect(onRidge.gradient.value[0]).toBeCloseTo(-2, 1);
});

test("a prior adds its slope and its curvature, and moves the top to the posterior's", async () => {
  const analysis = series("parameters { x: real = 0 }\nobserve { y ~ normal(x, 1) }", [1, 2, 3, 6]);
  const objective = withPrior(objectiveOf(analysis), ([x]) => -2 * (x + 1) ** 2);
  const { gradient, information } = await measured(objective, [0], 1 / 4);
  expect([4 * gradient.value[0], 16 * information.value.get(0, 0)]).toEqual([
    expect.closeTo(12 - 4, 6),
    expect.closeTo(4 + 4, 6),
  ]);
  const { point } = await climb(objective, climbFrom(objective, Float64Array.of(9)), {
    tolerance: 0.01,
    left: () => 1e9,
  });
  expect(point[0]).toBeCloseTo(1, 2);
});

test("an impossible observation ranks below any that is possible, however poor", async () => {
  const analysis = series("parameters { x: real = 1 }\nobserve { y ~ poisson(x) }", [1e5, 1e5]);
  const points = [-5, 0, 1, 1e5].map((x) => Float64Array.of(x));
  const heights = overPanel(await compare(objectiveOf(analysis), [1], points));
  expect(heights.map(({ impossible }) => impossible)).toEqual([2, 2, 0, 0]);
  expect(heights[2].loglik).toBeLessThan(-2e6);
  expect([winnerOf(heights.slice(0, 3)), winnerOf(heights.toReversed())]).toEqual([2, 0]);
});

test("the filters' bias does not add up over many short series", async () => {
  // Each unit is one draw of x, seen once. The exact slope along log sd is sd² (y² / v - 1) / v, where v = 1 + sd².
  const [units, sd, particles] = [4000, 0.3, 32];
  const ys = range(units).map((u) => (u % 2 ? 1.2 : -0.8));
  const objective = objectiveOf(
    analysisOf({
      model:
        "parameters { sd: positive = 1 }\nstates { x: real }\ninitial { x ~ normal(0, 1) }\nobserve { y ~ normal(x, sd) }",
      data: `unit,time,y\n${ys.map((y, u) => `u${u},1,${y}`).join("\n")}`,
      toml: 't0 = 0\n[parameters]\nsd = { role = "shared" }',
    }),
  );
  const v = 1 + sd ** 2;
  const exact = total(ys.map((y) => (sd ** 2 * (y ** 2 / v - 1)) / v));
  const { gradient } = await measured(objective, [Math.log(sd)], 0.01, 4 * particles);
  expectWithinError(gradient.value[0] / 0.01, exact, Math.sqrt(gradient.variance[0]) / 0.01);
});

test("an observation that only one half explains has the likelihood of both together", () => {
  const halves = withoutBias([
    Float64Array.of(-Infinity, -Infinity),
    Float64Array.of(-3, -Infinity),
  ]);
  const [[a, impossible], [b]] = halves;
  // The halves' mean has half the one's likelihood, and the jackknife adds 2 log cosh(log 2), over two observations.
  expect((a + b) / 2).toBeCloseTo(-3 - Math.LN2 + Math.log(1.25), 12);
  expect(impossible).toBe(-Infinity);
});

test("a vague number in the middle of its start range is tried at several times its value", async () => {
  const model = "parameters { x: positive = 1 }\nobserve { y ~ normal(x, 4) }";
  const objective = objectiveOf(series(model, [9]));
  const frame = {
    shared: Matrix.eye(1),
    units: [{ axes: Matrix.zeros(0, 0), coupling: Matrix.zeros(0, 1) }],
  };
  const { point } = await lookAround(objective, climbFrom(objective, Float64Array.of(0.2), frame));
  expect(Math.exp(point[0])).toBeCloseTo(9, 1);
});

test.each([
  ["falls with the fourth power", "curved", "log(x)^2"],
  ["stays level", "flat", "0 * x"],
])("under noise, a top that %s is called %s", async (_, verdict, mean) => {
  const model = `parameters { x: positive = 1 }
    states { z: real }
    step 1 { z ~ normal(0, 0.1) }
    observe { y ~ normal(z + ${mean} / 4, 1) }`;
  const ys = range(400).map((n) => 2 * (n % 2) - 1);
  const [objective, point] = [objectiveOf(series(model, ys)), Float64Array.of(0)];
  const left = () => 1e8 - objective.spent();
  const found = await measureInformation(
    objective,
    point,
    firstFrame(objective.layout, point),
    left,
  );
  expect(errorsOf(objective.layout, point, found, false).errors).toEqual([verdict]);
});

test("a unit's interval is left out if the work ends before its first step", async () => {
  const analysis = analysisOf({
    model: "parameters { mu: real = 0 }\nobserve { y ~ normal(mu, 1) }",
    data: "unit,time,y\na,1,-1\na,2,1\nb,1,-2\nb,2,2\n",
    toml: '[parameters]\nmu = { role = "specific", start = [-1, 1] }',
  });
  const [objective, point] = [objectiveOf(analysis), Float64Array.of(0, 0)];
  const wanted = [{ hold: holdOf(analysis, { parameter: "mu", unit: "a" }), units: [0, 1] }];
  const frame = firstFrame(objective.layout, point);
  expect(await findEnds(objective, point, frame, wanted, () => 0)).toEqual([new Map()]);
});
