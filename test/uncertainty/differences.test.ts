import { expect, test } from "vitest";
import { differencesOf } from "../../src-main/methods/errors/differences.ts";
import { range } from "../support/analyses.ts";

test.each([0, 0.03, 0.05])(
  "a second difference gives the information, though the ridge curves by %d",
  (curve) => {
    // Residuals of +1 and -1 in turn make the exact information 1, whatever the curve.
    const at = (x) => {
      const logliks = range(200).map(
        (n) => -((2 * (n % 2) - 1 - x / Math.sqrt(200) - curve * x * x) ** 2) / 2,
      );
      return [logliks, logliks];
    };
    const { bend } = differencesOf([at(0), at(1), at(-1)], [1]).entries[0][0];
    expect(Math.abs(bend - 1)).toBeLessThan(0.1);
  },
);
