/** A local above flows that read their rates many times in a step means what it would among them. */

import { expect, test } from "vitest";
import { analysisOf, load, problemsOf, range, simulated } from "../support/analyses.ts";
import { expectMean } from "../support/statistics.ts";

const lastOf = async (states, initial, step, replicates = 1) => {
  const model = `states { ${states} }\ninitial { ${initial} }\nstep 0.125 {\n${step}\n}\nobserve { y ~ normal(0, 1) }`;
  return (await simulated(analysisOf({ model }), replicates)).filter(({ time }) => time === 2);
};

const SI = "flows deterministic { S -> I at force }";

test.each([
  `let force = 2 * I\n${SI}`,
  `let share = I / (S + I)\nlet force = 2 * share\n${SI}`,
  `let force = I\nforce += I\n${SI}`,
  `let force = 0\nif t < 5 { force = 2 * I }\n${SI}`,
  `let noise ~ normal(2, 0)\nlet force = noise * I\n${SI}`,
])("logistic growth is right with %j", async (step) => {
  const [{ I }] = await lastOf("S, I: real", "S = 0.99; I = 0.01", step);
  expect(I).toBeCloseTo(1 / (1 + 99 * Math.exp(-4)), 4);
});

test("time is read afresh, and a change at a step's end waits for the next", async () => {
  const step = "let rate = if t < 1 then t^2 else 5\nflows deterministic { x' = rate }";
  expect((await lastOf("x: real", "x = 0", step))[0].x).toBeCloseTo(1 / 3 + 5, 7);
});

test("outside the flows, and of a state that has been assigned since, it keeps its value", async () => {
  const step = `let before = x\nlet old = z\nz = 0
    flows deterministic { x' = 1; z' = old }\ngained += x - before`;
  const [{ gained, z }] = await lastOf("x, z, gained: real", "z = 8^16", step);
  expect([gained, z]).toEqual([expect.closeTo(2, 12), expect.closeTo(1, 12)]);
});

test("exact flows read it after each event", async () => {
  const step = "let births = 2 * N\nflows exact { outside -> N at births }";
  const rows = await lastOf("N: count", "N = 1", step, 2000);
  expectMean(
    rows.map(({ N }) => N),
    Math.exp(4),
  );
});

const daily = `date,y\n${range(56)
  .map((n) => `${new Date(Date.UTC(2021, 0, 4 + n)).toISOString().slice(0, 10)},0`)
  .join("\n")}`;

test.each(["day", "week", "year"])(
  "weekdays come in turn, by the %s, and choose an element",
  async (unit) => {
    const model = `groups { day: mon, tue, wed, thu, fri, sat, sun }
    parameters { effect[day]: real = 10, 20, 30, 40, 50, 60, 70 }
    observe { y ~ normal(weekday(t) + effect[weekday(t)], 0) }`;
    const rows = await simulated(analysisOf({ model, data: daily, toml: `time_unit = "${unit}"` }));
    expect(rows.map(({ y }) => y)).toEqual(range(56).map((n) => 11 * (1 + (n % 7))));
  },
);

test("a weekday needs a group of seven", async () => {
  const model = `groups { day: 1..5 }\nparameters { effect[day]: real = 1 }
    observe { y ~ normal(effect[weekday(t)], 1) }`;
  const problems = await problemsOf(() =>
    analysisOf({ model, data: daily, toml: 'time_unit = "day"' }),
  );
  expect(problems).toMatchObject([{ code: "bad-index", line: 3 }]);
});

test("a lag that the steps round up is named, with what it is taken as", () => {
  const warningsAt = (lag) =>
    load({
      model: `states { x: real }\nstep 0.4 { x = 1 + lag(x, ${lag}) }\nobserve { y ~ normal(x, 1) }`,
    }).warnings;
  expect(warningsAt(0.8)).toMatchObject([
    { code: "rounded-lag", line: 2, message: expect.stringContaining("0.8 is taken as 1,") },
  ]);
  expect(warningsAt("2 / 3")).toEqual([]);
});

test("a covariate that is looked up by a state need not cover the times", () => {
  const codesFor = (place) =>
    load({
      model: `covariates { f }\nstates { x: real }\nstep 1 { x = f(${place}) }\nobserve { y ~ normal(x, 1) }`,
      toml: '[[covariates]]\nfile = "f.csv"',
      files: { "f.csv": "time,f\n-9,1\n-5,2\n" },
    }).warnings.map(({ code }) => code);
  expect([codesFor("x"), codesFor("mod(t, 1) - 6"), codesFor("t - x")]).toEqual([
    [],
    [],
    ["covariate-coverage"],
  ]);
});
