/** Climbs and standard errors where the filters' noise is far larger than a standard error's worth of likelihood. */

import { expect, test } from "vitest";
import { climb } from "../../src-main/climb/climb.ts";
import { numbersOf } from "../../src-main/results/uncertainty.ts";
import { median } from "../../src-main/statistics/quantile.ts";
import { directionOf, lengthOf } from "../../src-main/uncertainty/direction.ts";
import { errorsOf } from "../../src-main/uncertainty/errors.ts";
import { measureCurvature } from "../../src-main/uncertainty/measure.ts";
import { onwardPosition } from "../../src-main/uncertainty/onward.ts";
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

test.each([
  ["of their own unit", { units: 6, shared: [0.07], own: [...errors(7, 0.1), 100], noise: 30 }],
  ["that is shared", { units: 6, shared: [0.07, 0.07, 100], own: errors(4, 0.1), noise: 30 }],
])("noise does not make well-known numbers flat beside a flat one %s", async (_, shape) => {
  const numbers = await measured(shape, 300_000);
  const { flat, known } = Object.groupBy(numbers, ({ exact }) => (exact > 4 ? "flat" : "known"));
  expect(known.filter(({ error }) => error === "flat")).toEqual([]);
  expect(share(flat, ({ error }) => error === "flat")).toBeGreaterThan(0.5);
});
