import { expect, test } from "vitest";
import { mcap, MCAP_DEFAULTS } from "../../src-main/methods/profile/mcap.ts";
import { range } from "../support/analyses.ts";
import { panelfit, panelfitJson } from "../support/command.ts";
import { folderWith, readCsv, shared, sharedTest } from "../support/files.ts";
import { seeded } from "../support/runs.ts";

const Z = 1.959963984540054;
const parabola = (x) => -40_000 - (x - 3) ** 2 / (2 * 0.5 ** 2);
const profileOf = (loglik, from, to, count = 15) =>
  range(count)
    .map((n) => from + ((to - from) * n) / (count - 1))
    .map((value) => ({ value, loglik: loglik(value) }));
const intervalOf = (points, options) => mcap(points, { ...MCAP_DEFAULTS, ...options }).interval;
const codesOf = ({ problems }) => problems.map(({ code }) => code);

sharedTest("it agrees with pomp on three profiles", async () => {
  for (const expected of readCsv(shared("reference/mcap-expected.csv"))) {
    const file = shared(`reference/mcap-${expected.case}.csv`);
    const values = readCsv(file).map(({ value }) => value);
    const found = await panelfitJson(
      folderWith(),
      "mcap",
      file,
      "--level",
      String(expected.level),
      "--span",
      String(expected.span),
    );
    for (const end of ["lower", "upper"]) {
      expect(Math.abs(found[end] - expected[end])).toBeLessThan(
        0.01 * (Math.max(...values) - Math.min(...values)),
      );
    }
    expect(Math.abs(found.delta / expected.delta - 1)).toBeLessThan(0.03);
  }
});

test("an exact parabola gives the textbook interval, on whichever scale it is one", () => {
  const near = (value) => expect.closeTo(value, 4);
  expect(intervalOf(profileOf(parabola, 1, 6))).toMatchObject({
    mle: expect.closeTo(3, 2),
    lower: near(3 - 0.5 * Z),
    upper: near(3 + 0.5 * Z),
    delta: expect.closeTo(Z ** 2 / 2, 9),
    se_stat: near(0.5),
    se_mc: near(0),
    problems: [],
  });
  const logged = profileOf(parabola, 1, 6).map(({ value, loglik }) => ({
    value: Math.exp(value),
    loglik,
  }));
  const { lower } = intervalOf(logged, { scale: { to: Math.log, from: Math.exp } });
  expect(Math.log(lower)).toBeCloseTo(3 - 0.5 * Z, 4);
});

test("an interval that reaches the edge is open there", () => {
  const interval = intervalOf(profileOf(parabola, 2.5, 6));
  expect(interval).toMatchObject({
    lower: null,
    upper: expect.closeTo(3 + 0.5 * Z, 4),
    open: ["lower"],
  });
  expect(codesOf(interval)).toEqual(["open-interval"]);
});

test.each([
  ["rises throughout", profileOf(parabola, 0, 2), "no-peak"],
  ["is a valley", profileOf((x) => -parabola(x), 1, 6), "no-peak"],
  ["is flat", profileOf(() => -7, 1, 6), "no-peak"],
  ["has five points", profileOf(parabola, 1, 6, 5), "too-few-points"],
  ["has two values", range(20).map((n) => ({ value: n % 2, loglik: n })), "too-few-points"],
  ["has none", [], "too-few-points"],
])("a profile that %s has no interval", (_, points, code) => {
  expect(intervalOf(points)).toMatchObject({
    mle: null,
    lower: null,
    upper: null,
    problems: [{ code }],
  });
});

test("it says when Monte Carlo error dominates, and widens the cut-off", () => {
  const random = seeded(7_654_321);
  const noisy = range(40)
    .map(() => intervalOf(profileOf((x) => parabola(x) + 60 * (random() - 0.5), -2, 8, 13)))
    .filter(({ mle }) => mle !== null);
  const dominated = noisy.filter((interval) => codesOf(interval).includes("monte-carlo-error"));
  expect(dominated.length).toBeGreaterThan(5);
  for (const { delta } of dominated) expect(delta).toBeGreaterThan(Z ** 2);
});

test("the command reads points as any table is read, and refuses too few", async () => {
  const rows = profileOf(parabola, 1, 6).map(({ value, loglik }) =>
    `${value};${loglik}`.replaceAll(".", ","),
  );
  const folder = folderWith({
    "p.csv": `Profile\nValue;LogLik\n${rows.join("\n")}\n7;NA`,
    "few.csv": "value,loglik\n1,2\n",
  });
  expect(await panelfitJson(folder, "mcap", "p.csv")).toMatchObject({
    upper: expect.closeTo(3 + 0.5 * Z, 4),
    problems: [{ code: "row-left-out", line: 18 }],
  });
  expect(await panelfit(folder, "mcap", "few.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("too few"),
  });
});
