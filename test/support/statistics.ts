import { expect } from "vitest";
import { mean, variance } from "../../src-main/common/moments.ts";

export { gompertzLoglik, gompertzPanelLoglik } from "../../bench/paper/kalman.ts";
export { sum as total } from "../../src-main/common/moments.ts";
export { mean, variance };

/** Four standard errors. If the error is well estimated, a correct result fails on 1 seed in 16,000. */
export function expectWithinError(found, truth, standardError, what = "") {
  expect(Math.abs(found - truth), `${what} ${found} against ${truth}`).toBeLessThan(
    4 * standardError,
  );
}

export function expectMean(values, truth, what = "") {
  expectWithinError(mean(values), truth, Math.sqrt(variance(values) / values.length), what);
}
