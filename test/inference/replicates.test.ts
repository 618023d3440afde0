import { expect, test } from "vitest";
import { combineReplicates, combineUnits } from "../../src-main/methods/likelihood/replicates.ts";

test("replicates give the log of the mean likelihood, and its jackknife error", () => {
  // Likelihoods 1, 2 and 6. Leaving each out gives means of 4, 3.5 and 1.5.
  const left = [4, 3.5, 1.5].map(Math.log);
  const centre = (left[0] + left[1] + left[2]) / 3;
  const se = Math.sqrt(2 / 3) * Math.hypot(...left.map((value) => value - centre));
  expect(combineReplicates([1, 2, 6].map((value) => Math.log(value) - 5000))).toEqual({
    loglik: expect.closeTo(Math.log(3) - 5000, 10),
    se: expect.closeTo(se, 10),
  });
});

test("one replicate that dwarfs the rest does not erase them from the error", () => {
  expect(combineReplicates([0, -1000])).toEqual({ loglik: -Math.LN2, se: 500 });
});

test("no standard error is made up from one usable replicate", () => {
  expect(combineReplicates([-3])).toEqual({ loglik: -3, se: null });
  expect(combineReplicates([-Infinity, 0])).toEqual({ loglik: -Math.LN2, se: null });
  expect(
    combineUnits([
      { loglik: 1, se: 3 },
      { loglik: 2, se: null },
    ]),
  ).toEqual({ loglik: 3, se: null });
});

test("units add, and so do their variances", () => {
  expect(
    combineUnits([
      { loglik: 1, se: 3 },
      { loglik: 2, se: 4 },
    ]),
  ).toEqual({ loglik: 3, se: 5 });
});
