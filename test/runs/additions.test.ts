/** Fits and profiles of ODEs, event times, ranges and derived values, against exact answers. */

import path from "node:path";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { planProfile } from "../../src-main/runs/profile/plans.ts";
import { reportProfile } from "../../src-main/runs/profile/report.ts";
import { tryFromStarts } from "../../src-main/runs/queue/cost.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { limitFor } from "../../src-main/runs/queue/time-limit.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { analysisOf, problemsOf, range } from "../support/analyses.ts";
import { IS_FULL_SIZE } from "../support/effort.ts";
import { ROOT } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject } from "../support/runs.ts";
import { total } from "../support/statistics.ts";

const rowsOf = ({ uncertainty }) =>
  Object.fromEntries(uncertainty.map((row) => [row.parameter + (row.unit ?? ""), row]));
const mean = (values) => total(values) / values.length;
const offBy = (found, truth) => Math.abs(found / truth - 1);

async function profile(project, options) {
  const run = enqueue(project, planProfile(project, 1, options));
  await attend(project, run, {});
  return reportProfile(project, run).report;
}

/** The ends of the exact interval, for a profile that falls from `top` on both sides. */
function endsOf(loglik, top, reach) {
  return [-reach, reach].map((far) => {
    let [inner, outer] = [top, top + far];
    for (let step = 0; step < 60; step++) {
      const middle = (inner + outer) / 2;
      [inner, outer] = loglik(top) - loglik(middle) < 1.920729 ? [middle, outer] : [inner, middle];
    }
    return inner;
  });
}

test("a ratio of Poisson means has its exact error and profile, in each unit", () =>
  inNewProject(async (project) => {
    const counts = { A: [30, 12], B: [9, 40] };
    const report = await fitWithin(
      project,
      analysisOf({
        model: `groups { age: child, "65+" }
          parameters { rate[age]: positive = 1; known: real = 3 }
          observe { y[age] ~ poisson(rate[age]) }
          derived { ratio = rate[child] / rate["65+"]; twice = 2 * known; both = rate[child]^rate[child] + sin(rate["65+"]) }`,
        data: `unit,time,y_child,y_65+\n${Object.entries(counts)
          .map(([unit, own]) => `${unit},1,${own.join()}`)
          .join("\n")}`,
        toml: '[parameters]\nrate = { role = "specific", start = [1, 50] }',
      }),
    );
    const rows = rowsOf(report);
    expect(rows.twice).toMatchObject({
      estimate: 6,
      se: null,
      derived: true,
      reason: expect.stringContaining("nothing that was estimated"),
    });
    for (const [unit, [a, b]] of Object.entries(counts)) {
      expect(offBy(rows[`ratio${unit}`].estimate, a / b)).toBeLessThan(0.02);
      expect(offBy(rows[`ratio${unit}`].se, (a / b) * Math.sqrt(1 / a + 1 / b))).toBeLessThan(0.03);
    }
    const found = await profile(project, { parameter: "ratio", unit: "A" });
    const [lower, upper] = endsOf(
      (x) => 30 * x - 42 * Math.log(1 + Math.exp(x)),
      Math.log(2.5),
      3,
    ).map(Math.exp);
    expect(Math.abs(found.lower - lower) + Math.abs(found.upper - upper)).toBeLessThan(
      0.03 * (upper - lower),
    );
    expect(await profile(project, { parameter: "rate", unit: '"65+"][B' })).toMatchObject({
      target: "rate[65+][B]",
      mle: expect.closeTo(40, 0),
    });
    expect(
      await problemsOf(() => planProfile(project, 1, { parameter: "both", unit: "A" })),
    ).toMatchObject([{ message: expect.stringContaining("solved for") }]);
  }));

test("a parameter in a range has the error of its logit, and stops at the range's end", () =>
  inNewProject(async (project) => {
    const report = await fitWithin(
      project,
      analysisOf({
        model: "parameters { mu: between(2019, 2023) = 2020 }\nobserve { y ~ normal(mu, 0.2) }",
        data: `unit,time,y\n${range(4)
          .map((n) => `A,${n},2022\nB,${n},2030`)
          .join("\n")}`,
        toml: '[parameters]\nmu = { role = "specific", start = [2019.5, 2022] }',
      }),
    );
    const { muA, muB } = rowsOf(report);
    expect(muA.estimate).toBeCloseTo(2022, 1);
    expect(offBy(muA.se, (0.1 * 4) / (3 * 1))).toBeLessThan(0.05);
    expect(muB).toMatchObject({ estimate: expect.closeTo(2023, 2), se: null });
    expect(muB.estimate).toBeLessThanOrEqual(2023);
  }));

const decay = (step, rate) =>
  analysisOf({
    model: `parameters { x0, k: positive = 1 }\nstates { x: real }\ninitial { x = x0 }
      step ${step} { flows deterministic { x -> outside at k } }
      observe { y ~ lognormal(log(x), 0.1) }`,
    data: `time,y\n${range(12)
      .map((n) => `${n + 1},${Math.exp(5 - rate * (n + 1) + 0.1 * [1, -1, -1, 1][n % 4])}`)
      .join("\n")}`,
    toml: 't0 = 0\n[parameters]\nx0 = { role = "shared", start = [1, 1000] }\nk = { role = "shared", start = [0.01, 1.5] }',
  });

test("an ODE is fitted with one particle, to the regression's estimate and error", () =>
  inNewProject(async (project) => {
    const report = await fitWithin(project, decay(0.1, 0.4));
    const { k } = rowsOf(report);
    expect(report).toMatchObject({
      settled: true,
      doubts: [],
      se: 0,
      settings: { evaluate: { particles: 1 } },
    });
    expect(Math.abs(k.estimate - 0.4)).toBeLessThan(0.002);
    expect(offBy(k.se * k.estimate, 0.1 / Math.sqrt(143))).toBeLessThan(0.02);
  }));

test("a step that is too long for an ODE is warned of", () =>
  inNewProject(async (project) => {
    expect((await fitWithin(project, decay(1, 1.1))).doubts).toMatchObject([
      { code: "long-step", line: 4 },
    ]);
  }));

// The slope changes at the event, so its time and the slopes make up for each other.
const KINKED = range(40).map(
  (n) => Math.min(n + 1, 17) - 0.5 * Math.max(n + 1 - 17, 0) + 1.5 * Math.sin(5 * n),
);

function kinkedLoglik(when) {
  const [u, v] = [
    range(40).map((n) => Math.min(n + 1, when)),
    range(40).map((n) => Math.max(n + 1 - when, 0)),
  ];
  const dot = (a, b) => total(a.map((value, n) => value * b[n]));
  const [uu, uv, vv, uy, vy] = [
    [u, u],
    [u, v],
    [v, v],
    [u, KINKED],
    [v, KINKED],
  ].map(([a, b]) => dot(a, b));
  const explained = (vv * uy ** 2 - 2 * uv * uy * vy + uu * vy ** 2) / (uu * vv - uv ** 2);
  return -(dot(KINKED, KINKED) - explained) / 18 - 40 * Math.log(3 * Math.sqrt(2 * Math.PI));
}

test.each([
  ["with no noise", "x += rise"],
  ["by iterated filtering", "x ~ normal(x + rise, 1e-6)"],
])("an event's time is searched and profiled, and has no standard error, %s", (_, move) =>
  inNewProject(async (project) => {
    const report = await fitWithin(
      project,
      analysisOf({
        model: `parameters { a, b: real = 0; when: between(2, 38) = 10 }\nstates { x, rise: real }\ninitial { rise = a }
          step 1 { on when { rise = b }; ${move} }
          observe { y ~ normal(x, 3) }`,
        data: `time,y\n${KINKED.map((y, n) => `${n + 1},${y}`).join("\n")}`,
        toml: '[parameters]\na = { role = "shared", start = [0, 3] }\nb = { role = "shared", start = [-2, 2] }\nwhen = { role = "shared", start = [3, 37] }',
      }),
      3_000_000,
    );
    const times = range(35).map((n) => n + 2);
    const top = Math.max(...times.map(kinkedLoglik));
    const { when, a } = rowsOf(report);
    expect(top - report.loglik).toBeLessThan(0.06);
    expect(when).toMatchObject({ se: null, reason: expect.stringContaining("staircase") });
    expect(a.caution).toContain("takes when as known");
    const inside = times.filter((time) => top - kinkedLoglik(time) < 1.920729);
    const { lower, upper } = await profile(project, { parameter: "when" });
    expect(Math.abs(lower - inside[0])).toBeLessThan(0.75);
    expect(Math.abs(upper - inside.at(-1) - 1)).toBeLessThan(0.75);
  }),
);

test("each unit's own event time is found", () =>
  inNewProject(async (project) => {
    const starts = { A: 6, B: 13, C: 24 };
    const series = (start) =>
      range(30).map((n) => (n + 1 >= start ? 5 : 0) + 0.3 * Math.sin(3 * n));
    const { best } = await fitWithin(
      project,
      analysisOf({
        model:
          "parameters { jump, start: real = 1 }\nobserve { y ~ normal(if t >= start then jump else 0, 1) }",
        data: `unit,time,y\n${Object.entries(starts)
          .flatMap(([unit, start]) => series(start).map((y, n) => `${unit},${n + 1},${y}`))
          .join("\n")}`,
        toml: '[parameters]\njump = { role = "shared", start = [0, 9] }\nstart = { role = "specific", start = [1, 30] }',
      }),
    );
    expect(Object.values(best.specific).map(({ start }) => Math.ceil(start))).toEqual(
      Object.values(starts),
    );
    expect(best.shared.jump).toBeCloseTo(
      mean(Object.values(starts).flatMap((start) => series(start).slice(start - 1))),
      1,
    );
  }));

test.each(IS_FULL_SIZE ? ["vector", "ages", "intervention", "varying", "deaths"] : ["vector"])(
  "the template %s recovers the values that its data were simulated at",
  (name) =>
    inNewProject(async (project) => {
      const { analysis, warnings } = loadAnalysis(path.join(ROOT, `examples/${name}/${name}.toml`));
      const report = await fitWithin(project, analysis, name === "vector" ? undefined : 1_500_000);
      expect([warnings, report.settled]).toEqual([[], true]);
      for (const { parameter, lower, upper, estimate, derived } of report.uncertainty) {
        const truth = analysis.model.parameters.find((one) => one.name === parameter)?.default;
        if (derived) continue;
        // Within three standard errors, since there are some thirty numbers.
        const reach = 1.5 * ((truth > estimate ? upper : lower) - estimate);
        expect(lower, parameter).not.toBeNull();
        expect(Math.abs(truth - estimate), parameter).toBeLessThan(Math.abs(reach));
      }
    }),
);

test("a time can be given though an ODE blows up in most of its start range", async () => {
  const analysis = analysisOf({
    model: `parameters { rate: positive = 1 }
      states { x: real }
      initial { x = 100 }
      step 1 { flows deterministic { x' = -rate * x * x / 100 } }
      observe { y ~ normal(x, 1) }`,
    data: `time,y\n${range(20)
      .map((n) => `${n + 1},${100 / (1 + 0.3 * (n + 1))}`)
      .join("\n")}`,
    toml: '[parameters]\nrate = { role = "shared", start = [0.05, 100] }',
  });
  expect(await tryFromStarts(analysis, { threads: 1 })).toMatchObject({
    failure: { suggestion: expect.stringContaining("unstable") },
  });
  expect((await limitFor(analysis, "5s", { threads: 1 })).work).toBeGreaterThan(0);
});

test("the profile of a value that depends on an event's time says what it leaves out", () =>
  inNewProject(async (project) => {
    const data = range(12).map((n) => `${n + 1},${Math.round(50 * 1.2 ** Math.min(n + 1, 6))}`);
    await fitWithin(
      project,
      analysisOf({
        model: `parameters { first: positive = 40; end: between(2, 11) = 5 }
          states { x: real }
          initial { x = first }
          step 1 { if t < end { x = 1.2 * x } }
          observe { y ~ poisson(x) }
          derived { peak = first * 1.2^end }`,
        data: `time,y\n${data.join("\n")}`,
        toml: '[parameters]\nfirst = { role = "shared", start = [10, 100] }\nend = { role = "shared", start = [3, 10] }',
      }),
    );
    const codesOf = async (parameter) =>
      (await profile(project, { parameter })).problems.map(({ code }) => code);
    expect(await codesOf("peak")).toContain("event-time");
    expect(await codesOf("first")).not.toContain("event-time");
  }));
