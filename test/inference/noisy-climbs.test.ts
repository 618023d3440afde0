/** Climbs and standard errors where the filters' noise is far larger than a standard error's worth of likelihood. */

import { describe, expect, test } from "vitest";
import { climb } from "../../src-main/methods/climb/climb.ts";
import { surfaceOf } from "../../src-main/methods/climb/surface.ts";
import { TILE } from "../../src-main/engine/addon.ts";
import { numbersOf } from "../../src-main/runs/errors/report.ts";
import { median } from "../../src-main/common/quantile.ts";
import { directionOf, lengthOf } from "../../src-main/methods/errors/direction.ts";
import { errorsOf } from "../../src-main/methods/errors/errors.ts";
import { measureCurvature } from "../../src-main/methods/errors/measure.ts";
import { onwardPosition } from "../../src-main/methods/errors/onward.ts";
import { analysisOf, range } from "../support/analyses.ts";
import { noisyHill } from "../support/noisy-hill.ts";
import { expectMean } from "../support/statistics.ts";

const errors = (count, error) => Array(count).fill(error);

const TOWNS = { units: 20, shared: [0.07], own: errors(12, 0.1), noise: 100 };
const FARMS = { units: 20, shared: errors(3, 0.07), own: errors(4, 0.1), noise: 50 };
const ALONE = { units: 1, shared: errors(3, 0.07), own: [], noise: 100 };

/** From shared parameters that are twice what they should be, on five hills. */
const climbed = (shape, passes) =>
  Promise.all(
    range(5).map(async (seed) => {
      const hill = noisyHill(shape, seed);
      const position = hill.startAt(Math.LN2, 0.2);
      await climb(hill.surface, position, { tolerance: 0.1, work: passes * shape.units });
      return { hill, position, exact: hill.errors() };
    }),
  );

test.each([
  ["one among many units' own", TOWNS, 1_500_000],
  ["several among a few", FARMS, 400_000],
  ["several, of which one is flat", { ...FARMS, shared: [0.07, 0.07, 3] }, 400_000],
  ["those of a single series", ALONE, 200_000],
])("a noisy climb brings shared parameters to the top: %s", async (_, shape, passes) => {
  const climbs = await climbed(shape, passes);
  const typical = (of) => median(climbs.map(of));
  const numbers = shape.shared.length + shape.units * shape.own.length;
  // One draw from the estimate's own sampling distribution would be half a log unit down for each number.
  expect(typical(({ hill, position }) => hill.below(position))).toBeLessThan(numbers / 2);
  expect(
    typical(({ position, exact }) => Math.abs(position.shared.values[0]) / exact[0]),
  ).toBeLessThan(2);
  for (const { position, exact } of climbs) {
    expect(Math.hypot(...position.shared.axes.getRow(0)) / exact[0]).toBeGreaterThan(0.5);
  }
});

test("filters that fail at wide steps do not widen the steps further", async () => {
  const hill = noisyHill({ ...ALONE, noise: 0.1 }, 1);
  const position = hill.startAt(0.05, 0);
  const spacings = [];
  const failing = ({ answer, points, ...question }) => ({
    ...question,
    points,
    answer(logliks) {
      points.forEach((point, index) => {
        const isByChance = spacings.length === 3 && index === 1;
        if (isByChance || point[0] > 0.3) logliks[index][0][0] = -700;
      });
      return answer(logliks);
    },
  });
  const ask = (topic, questions) => {
    if (topic !== "slopes") return hill.surface.ask(topic, questions);
    spacings.push(position.shared.spacing);
    return hill.surface.ask(topic, questions.map(failing));
  };
  await climb({ ...hill.surface, ask }, position, { tolerance: 1e-6, work: 1e6, rounds: 8 });
  expect(spacings).toHaveLength(8);
  expect(Math.max(...spacings)).toBe(2);
  expect(hill.below(position)).toBeLessThan(0.1);
});

test("an observation that only one half explains has the likelihood of both together", async () => {
  const [chance, times] = [0.1 / TILE, 10_000];
  const model = `parameters { p: fraction = 0.5 }
    states { x: count }
    step 1 { x ~ binomial(1, p) }
    observe { y ~ binomial(x, 1) }`;
  const data = ["unit,time,y", ...range(times).map((n) => `Aston,${n + 1},1`)].join("\n");
  const toml = '[parameters]\np = { role = "shared" }';
  const surface = surfaceOf(analysisOf({ model, data, toml }), [1], (_, compute) => compute(), {});
  const answer = ([[first, second]]) =>
    Array.from(first, (value, n) => Math.exp((value + second[n]) / 2));
  const points = [[Math.log(chance / (1 - chance))]];
  const [likelihoods] = await surface.ask("each", [{ unit: 0, particles: TILE, points, answer }]);
  expectMean(likelihoods, chance);
});

/** For each number of five hills: its exact error, the one given, and the length of the axes that are kept. */
async function measured(shape, passes) {
  const all = await climbed(shape, 1_500_000);
  const found = await Promise.all(
    all.map(async ({ hill, position, exact }) => {
      const curvature = await measureCurvature(hill.surface, position, passes * shape.units);
      const onward = onwardPosition(curvature);
      return errorsOf(curvature, false).errors.map((error, place) => {
        const { column, unit } = numbersOf(hill.surface.layout)[place];
        const kept = lengthOf(directionOf(onward, column, unit ?? 0));
        return { exact: exact[place], error, kept };
      });
    }),
  );
  return found.flat();
}

const share = (numbers, isOne) => numbers.filter(isOne).length / numbers.length;

test("most numbers of a noisy panel get their standard errors, and those are right", async () => {
  const numbers = await measured(FARMS, 300_000);
  const given = numbers.filter(({ error }) => typeof error === "number");
  expect(given.length / numbers.length).toBeGreaterThan(0.8);
  // Each may have a Monte Carlo error of a fifth.
  expect(share(given, ({ error, exact }) => Math.abs(error / exact - 1) < 0.4)).toBeGreaterThan(
    0.95,
  );
});

test("numbers that noise hides are called noisy, and keep axes of about the right length", async () => {
  const numbers = await measured(TOWNS, 100_000);
  expect(share(numbers, ({ error }) => error === "noisy")).toBeGreaterThan(0.5);
  expect(share(numbers, ({ error }) => error === "flat")).toBeLessThan(0.01);
  expect(share(numbers, ({ kept, exact }) => kept / exact > 3)).toBeLessThan(0.01);
});

describe.each([
  ["of its own unit", { units: 6, shared: [0.07], own: [...errors(7, 0.1), 100] }],
  ["that is shared", { units: 6, shared: [0.07, 0.07, 100], own: errors(4, 0.1) }],
])("a flat number %s", (_, shape) => {
  const under = async (noise) =>
    Object.groupBy(await measured({ ...shape, noise }, 300_000), ({ exact }) =>
      exact > 4 ? "flat" : "known",
    );

  test("is called flat under slight noise", async () => {
    const { flat } = await under(0.3);
    expect(share(flat, ({ error }) => error === "flat")).toBeGreaterThan(0.5);
  });

  test("gets no error under heavy noise, and makes no well-known number flat", async () => {
    const { flat, known } = await under(30);
    expect(flat.filter(({ error }) => typeof error === "number")).toEqual([]);
    expect(known.filter(({ error }) => error === "flat")).toEqual([]);
  });
});
