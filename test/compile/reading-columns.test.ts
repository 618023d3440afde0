/** Likelihoods that read the observed values themselves, against their formulas. */

import jStat from "jstat";
import { describe, expect, test } from "vitest";
import { seriesOf } from "../../src-main/methods/prediction/series.ts";
import { analysisOf, likelihoodOf, problemsOf, simulated } from "../support/analyses.ts";
import { expectWithinError } from "../support/statistics.ts";

const loglikOf = async (model, data) => (await likelihoodOf(analysisOf({ model, data }))).loglik;
const refusal = async (model, data) => (await problemsOf(() => loglikOf(model, data)))[0];

function logMultinomial(counts, shares) {
  const total = counts.reduce((a, b) => a + b);
  return counts.reduce(
    (sum, count, k) => sum + count * Math.log(shares[k]) - jStat.gammaln(count + 1),
    jStat.gammaln(total + 1),
  );
}

describe("multinomial", () => {
  const modelOf = (shares = "w", total = 10) => `groups { strain: a, b, c }
    parameters { w[strain]: positive = 2, 3, 5 }
    states { x: real }
    observe { y[strain] ~ multinomial(${total}, ${shares}) }`;
  const dataOf = (cells) =>
    `time,strain,y\n${["a", "b", "c"].map((strain, k) => `1,${strain},${cells[k]}`).join("\n")}`;

  test.each(["w", "w[strain]", "w[strain] / 10"])(
    "has its probability, with %s",
    async (shares) => {
      expect(await loglikOf(modelOf(shares), dataOf([1, 4, 5]))).toBeCloseTo(
        logMultinomial([1, 4, 5], [0.2, 0.3, 0.5]),
        7,
      );
    },
  );

  test.each([
    [
      ["NA", 4, 5],
      [1, 4, 5],
      [0.2, 0.3, 0.5],
    ],
    [
      ["NA", 4, "NA"],
      [4, 6],
      [0.3, 0.7],
    ],
    [
      ["NA", "NA", 3],
      [3, 7],
      [0.5, 0.5],
    ],
  ])("sums over members that are missing: %j", async (cells, counts, shares) => {
    expect(await loglikOf(modelOf(), dataOf(cells))).toBeCloseTo(logMultinomial(counts, shares), 7);
  });

  test.each([[[1, 4, 4]], [[8, 4, 0]]])("makes %j of 10 all but impossible", async (cells) => {
    const outcome = await likelihoodOf(analysisOf({ model: modelOf(), data: dataOf(cells) })).then(
      ({ loglik }) => loglik,
      () => -Infinity,
    );
    expect(outcome).toBeLessThan(-30);
  });

  test("is simulated with its total and its means", async () => {
    const draws = 4000;
    const rows = await simulated(analysisOf({ model: modelOf(), data: dataOf([1, 4, 5]) }), draws);
    const counts = ["y[a]", "y[b]", "y[c]"].map((name) => rows.map((row) => row[name]));
    expect(new Set(rows.map((_, n) => counts[0][n] + counts[1][n] + counts[2][n]))).toEqual(
      new Set([10]),
    );
    [0.2, 0.3, 0.5].forEach((share, k) => {
      const error = Math.sqrt((10 * share * (1 - share)) / draws);
      expect(Math.abs(jStat.mean(counts[k]) - 10 * share)).toBeLessThan(4 * error);
    });
  });

  test("names its own arguments in a fault, and refuses a range", async () => {
    expect((await refusal(modelOf("w", 2.5), dataOf([1, 1, 0]))).message).toContain(
      "`total` of `multinomial`",
    );
    expect(await refusal(modelOf(), dataOf(["<5", 4, 5]))).toMatchObject({
      code: "bad-number",
      line: 2,
    });
  });
});

describe("a term that reads an observed column", () => {
  // The two together give a Poisson count that cannot be 0.
  const TRUNCATED = `states { x: real }
    observe {
      loglik += if y > 0 then -log(1 - exp(-2)) else -1000
      y ~ poisson(2)
    }`;

  test("is passed over where that is missing", async () => {
    const exact = [1, 3].map((y) => Math.log(jStat.poisson.pdf(y, 2) / (1 - Math.exp(-2))));
    expect(await loglikOf(TRUNCATED, "time,y\n1,1\n2,NA\n3,3")).toBeCloseTo(exact[0] + exact[1], 7);
  });

  test("reads each member of an array", async () => {
    const model = (term) => `groups { g: a, b } states { x: real }
      observe { y[g] ~ poisson(2); for k in g { loglik += ${term} } }`;
    const data = "time,g,y\n1,a,3\n1,b,NA\n2,a,2\n2,b,5";
    const added = (await loglikOf(model("log(y[k])"), data)) - (await loglikOf(model("0"), data));
    expect(added).toBeCloseTo(Math.log(30), 7);
  });

  test("refuses a range", async () => {
    expect(await refusal(TRUNCATED, "time,y\n1,1\n2,<5")).toMatchObject({
      code: "bad-number",
      line: 3,
    });
  });
});

describe("a column that has only a density of the user's own", () => {
  const own = (state) =>
    `states { X: real }\nstep 1 { X ${state} }\nobserve { loglik += -(y - X)^2 / 2 - log(2 * pi) / 2 }`;
  const data = "time,y\n1,0.5\n2,NA\n3,4";

  test("has that likelihood, and none where it is missing", async () => {
    const exact = Math.log(jStat.normal.pdf(0.5, 1, 1) * jStat.normal.pdf(4, 3, 1));
    expect(await loglikOf(own("+= 1"), data)).toBeCloseTo(exact, 9);
  });

  test("is filtered as the same density with `~` is", async () => {
    const toml = "[evaluate]\nparticles = 20000\nreplicates = 20";
    const { loglik, se } = await likelihoodOf(
      analysisOf({ model: own("~ normal(X, 1)"), data, toml }),
    );
    // Given the first, X is normal(0.25, √0.5). Two steps and the measurement add 3 to that variance.
    const exact = Math.log(
      jStat.normal.pdf(0.5, 0, Math.SQRT2) * jStat.normal.pdf(4, 0.25, Math.sqrt(3.5)),
    );
    expectWithinError(loglik, exact, se);
  });

  test("is never given a simulated value", async () => {
    const analysis = analysisOf({ model: own("+= 1"), data });
    expect(await simulated(analysis)).toMatchObject([1, 2, 3].map((X) => ({ X, y: NaN })));
    expect(seriesOf(analysis).map(({ name }) => name)).toEqual(["X"]);
  });
});
