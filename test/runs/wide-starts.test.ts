/** Searches that begin where the data are impossible, or where the model goes wrong. */

import { expect, test } from "vitest";
import { analysisOf, range } from "../support/analyses.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject } from "../support/runs.ts";

const fitted = (parts) => inNewProject((project) => fitWithin(project, analysisOf(parts), 2e6));
const SEARCHES = ["", "[search]\nstarts = 4", '[search]\nalgorithm = "paper"'];

/** The values 0.5 to 10, uniform up to `top`. The maximum is at 10, and every start lies below that. */
const uniforms = (search, last = 10) => ({
  model: "parameters { top: positive = 1 }\nobserve { y ~ uniform(0, top) }",
  data: `time,y\n${range(19)
    .map((n) => `${n + 1},${(n + 1) / 2}`)
    .join("\n")}\n20,${last}`,
  toml: `[parameters]\ntop = { role = "shared", start = [1, 4] }\n${search}`,
});

test.each(SEARCHES)("it finds its way to where the data are possible: %s", async (search) => {
  const { starts, best } = await fitted(uniforms(search));
  expect(starts.filter(({ status }) => status === "failed")).toEqual([]);
  expect(best.shared.top).toBeGreaterThanOrEqual(10);
  expect(best.shared.top).toBeLessThan(11);
  expect(best.loglik).toBeCloseTo(-20 * Math.log(best.shared.top), 9);
});

test.each(SEARCHES)("an observation that is truly impossible is named: %s", async (search) => {
  const { status, best, starts, settled } = await fitted(uniforms(search, -1));
  expect([status, best, settled]).toEqual(["failed", null, false]);
  expect(starts.find(({ failure }) => failure).failure).toMatchObject({
    code: "impossible-observation",
    message: expect.stringMatching(/at t = 20: y = -1 was observed/),
  });
});

test.each(SEARCHES)(
  "a fault costs only the particles that meet it, and is reported: %s",
  async (search) => {
    // At each of 10 times, a fifth of the particles take the root of a negative number.
    const report = await fitted({
      model: `parameters { k: positive = 1 }
      states { x: real }
      step 1 {
        let u ~ uniform(-1, 4)
        x = sqrt(u)
      }
      observe { y ~ poisson(k + 0 * x) }`,
      data: `time,y\n${range(10)
        .map((n) => `${n + 1},3`)
        .join("\n")}`,
      toml: `[parameters]\nk = { role = "shared", start = [1, 5] }\n${search}`,
    });
    const lost = report.doubts.find(({ code }) => code === "lost-particles");
    expect(lost).toMatchObject({ line: 5, message: expect.stringMatching(/NaN/) });
    if (search) {
      const count = Number(/cost ([\d,]+) particles/.exec(lost.message)[1].replaceAll(",", ""));
      expect(count / (4 * 50 * 1000 * 10)).toBeCloseTo(0.2, 2);
    }
    // The lost particles count as having no likelihood, so nothing is softened.
    const exact = 10 * (3 * Math.log(3) - 3 - Math.log(6) + Math.log(0.8));
    expect(Math.abs(report.best.loglik - exact)).toBeLessThan(0.1);
    expect(report.best.problems.map(({ code }) => code)).toEqual(["lost-particles"]);
  },
);

test.each([1, 2, 3])(
  "with large counts, what is impossible does not outrank what is poor, on seed %i",
  async (seed) => {
    const fit = (model, data, toml) =>
      inNewProject((project) => fitWithin(project, analysisOf({ model, data, toml }, { seed })));
    const counts = await fit(
      "parameters { a: real = 1e4 }\nobserve { y ~ poisson(a) }",
      "time,y\n1,100298\n2,99603\n3,100099",
      '[parameters]\na = { role = "shared", start = [-20000, 50000] }',
    );
    expect([counts.best.shared.a / 1e5, counts.settled]).toEqual([expect.closeTo(1, 4), true]);

    // Half of what grows at a rate of 0.3 is seen, so slower growth is impossible by the end.
    const sizes = range(12).map((n) => Math.round(2e4 * Math.exp(0.3 * (n + 1))));
    const growth = await fit(
      "parameters { r: positive = 1; rho: fraction = 0.5 }\nobserve { y ~ binomial(round(2e4 * exp(r * t)), rho) }",
      `time,y\n${sizes.map((size, n) => `${n + 1},${Math.round(size / 2)}`).join("\n")}`,
      '[parameters]\nr = { role = "shared", start = [0.05, 1] }\nrho = { role = "shared", start = [0.1, 0.9] }',
    );
    expect(growth).toMatchObject({
      settled: true,
      best: { shared: { r: expect.closeTo(0.3, 4), rho: expect.closeTo(0.5, 3) } },
    });
  },
);
