/** Climbs and standard errors where the filters' noise is far larger than a standard error's worth of likelihood. */

import { describe, expect, test } from "vitest";
import { median } from "../../src-main/common/quantile.ts";
import { climb } from "../../src-main/methods/climb/climb.ts";
import { guessing, shortfallOf } from "../../src-main/methods/climb/state.ts";
import { takeSteps } from "../../src-main/methods/climb/step.ts";
import { errorsOf } from "../../src-main/methods/errors/errors.ts";
import { measureInformation } from "../../src-main/methods/errors/information.ts";
import { directionAlong, lengthOf, slopeOfNumber } from "../../src-main/methods/objective/frame.ts";
import { rephrased } from "../../src-main/methods/objective/objective.ts";
import { numbersOf } from "../../src-main/runs/errors/report.ts";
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
      const goal = { tolerance: 0.1, left: hill.work(passes) };
      const position = await climb(hill.objective, hill.startAt(Math.LN2, 0.2), goal);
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
  expect(typical(({ position, exact }) => Math.abs(position.point[0]) / exact[0])).toBeLessThan(2);
  for (const { position, exact } of climbs) {
    expect(Math.hypot(...position.frame.shared.getRow(0)) / exact[0]).toBeGreaterThan(0.5);
  }
});

test.each([
  ["many units", FARMS, 100_000],
  [
    "one series with 14 numbers, and little work",
    { ...ALONE, shared: errors(14, 0.1), noise: 10 },
    60_000,
  ],
])("a climb knows how far from the top it has stopped: %s", async (_, shape, passes) => {
  const ratios = (await climbed(shape, passes)).map(
    ({ hill, position }) => shortfallOf(position) / hill.below(position),
  );
  expect(median(ratios)).toBeGreaterThan(0.5);
  expect(median(ratios)).toBeLessThan(5);
});

test("noisy rounds do not scatter a point that is known to be near the top", async () => {
  const hill = noisyHill({ ...TOWNS, noise: 4 }, 1);
  const { frame } = await climb(hill.objective, hill.startAt(0, 0), {
    tolerance: 0.1,
    left: hill.work(100_000),
  });
  const top = { ...hill.startAt(0, 0), frame };
  const belowAfter = async (start) =>
    hill.below(await climb(hill.objective, start, { tolerance: 0.01, left: hill.work(100_000) }));
  const known = guessing(top, Array(21).fill(0), 0.5);
  const [informed, ignorant] = [await belowAfter(known), await belowAfter(top)];
  expect(informed).toBeLessThan(0.5);
  expect(ignorant).toBeGreaterThan(4 * informed);
});

test("observations that are impossible at wide steps, or by chance, do not lead a climb astray", async () => {
  const hill = noisyHill({ ...ALONE, noise: 0.1 }, 1);
  let asked = 0;
  const failing = rephrased(hill.objective, (question) => ({
    ...question,
    answer(logliks) {
      asked++;
      question.points.forEach((point, index) => {
        if (point[0] < 0.1 && (asked !== 4 || index !== 1)) return;
        for (const half of logliks[index]) half[0] = -Infinity;
      });
      return question.answer(logliks, logliks);
    },
  }));
  const top = await climb(failing, hill.startAt(0.09, 0), {
    tolerance: 0.01,
    left: hill.work(1e6),
  });
  expect(hill.below(top)).toBeLessThan(0.1);
});

test("a long step on a slope that is all noise is tried out, and not taken", async () => {
  const hill = noisyHill({ ...ALONE, shared: [0.07], noise: 1 }, 1);
  const axis = { damping: 0, error: 0, growth: 1, along: [1], turns: [0] };
  const slope = { ...axis, gradient: 36, gradientVariance: 400 };
  expect(
    hill.below(await takeSteps(hill.objective, hill.startAt(0, 0), [[slope], []])),
  ).toBeLessThan(2);
});

test("a turn that was measured far off the ridge cannot throw a short step out of its region", async () => {
  const hill = noisyHill({ ...ALONE, shared: [0.07], noise: 1 }, 1);
  const axis = { damping: 0, error: 0, growth: 1, along: [1], turns: [1e5] };
  const slope = { ...axis, gradient: 1.2, gradientVariance: 1 };
  const { point } = await takeSteps(hill.objective, hill.startAt(0, 0), [[slope], []]);
  expect(point[0]).toBeGreaterThan(0);
  expect(point[0]).toBeLessThan(1.2);
});

/** For each number of five hills: its exact error, the one given, and the length of the axes that are kept. */
async function measured(shape, passes) {
  const all = await climbed(shape, 1_500_000);
  const found = await Promise.all(
    all.map(async ({ hill, position, exact }) => {
      const [{ objective }, { point, frame }] = [hill, position];
      const { layout } = objective;
      const found = await measureInformation(objective, point, frame, hill.work(passes));
      return errorsOf(layout, point, found, false).errors.map((error, place) => {
        const { column, unit } = numbersOf(layout)[place];
        const slope = slopeOfNumber(layout, point, column, unit ?? 0);
        const kept = lengthOf(directionAlong(found.frame, slope, unit ?? 0));
        return { exact: exact[place], error, kept };
      });
    }),
  );
  return found.flat();
}

const share = (numbers, isOne) => numbers.filter(isOne).length / numbers.length;

test.each([
  [FARMS, 300_000],
  [TOWNS, 100_000],
])(
  "most numbers of a noisy panel get their standard errors, and those are right: %j",
  async (shape, passes) => {
    const numbers = await measured(shape, passes);
    const given = numbers.filter(({ error }) => typeof error === "number");
    expect(given.length / numbers.length).toBeGreaterThan(0.8);
    // Each may have a Monte Carlo error of a fifth.
    expect(share(given, ({ error, exact }) => Math.abs(error / exact - 1) < 0.4)).toBeGreaterThan(
      0.95,
    );
  },
);

test("numbers that noise hides are called noisy, and keep axes of about the right length", async () => {
  const numbers = await measured({ ...TOWNS, noise: 3000 }, 100_000);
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
