/** Climbs and standard errors where the filters' noise is far larger than a standard error's worth of likelihood. */

import { expect, test } from "vitest";
import { climb } from "../../src-main/climb/climb.ts";
import { median } from "../../src-main/statistics/quantile.ts";
import { errorsOf } from "../../src-main/uncertainty/errors.ts";
import { measureCurvature } from "../../src-main/uncertainty/measure.ts";
import { range } from "../support/analyses.ts";
import { noisyHill } from "../support/noisy-hill.ts";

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

async function measured(shape, passes) {
  const all = await climbed(shape, 1_500_000);
  const found = await Promise.all(
    all.map(async ({ hill, position, exact }) => {
      const curvature = await measureCurvature(hill.surface, position, passes * shape.units);
      return errorsOf(curvature, false).errors.map((error, place) =>
        typeof error === "number" ? error / exact[place] : error,
      );
    }),
  );
  const share = (isOne) => found.flat().filter(isOne).length / found.flat().length;
  return { share };
}

test("most numbers of a noisy panel get their standard errors, and those are right", async () => {
  const { share } = await measured(FARMS, 300_000);
  const given = share((ratio) => typeof ratio === "number");
  expect(given).toBeGreaterThan(0.8);
  // Each may have a Monte Carlo error of a fifth.
  expect(share((ratio) => Math.abs(ratio - 1) < 0.4) / given).toBeGreaterThan(0.95);
});

test("numbers that noise hides are called noisy, and not flat", async () => {
  const { share } = await measured(TOWNS, 100_000);
  expect(share((ratio) => ratio === "noisy")).toBeGreaterThan(0.5);
  expect(share((ratio) => ratio === "flat")).toBeLessThan(0.01);
});
