import { expect, test } from "vitest";
import { draftSchema, emptyDraft } from "../../src-main/input/analysis/draft.ts";
import { analysisOf, problemsOf, simulated } from "../support/analyses.ts";

const AGE = "states { age: real }\nstep 1 { age += dt }\nobserve { y ~ normal(age, 1) }";
const withStarts = (rows) =>
  analysisOf({
    model: AGE,
    data: ["id,date,born,y", ...rows].join("\n"),
    toml: 'time_unit = "day"\nt0 = "born"',
  });

test("each unit starts at its own date, on one of its rows or on all", async () => {
  const analysis = withStarts([
    "a,2024-03-10,,0",
    "a,2024-03-12,2024-03-01,0",
    "b,2024-03-10,2024-02-28,0",
    "b,2024-03-20,2024-02-28,0",
  ]);
  expect((await simulated(analysis)).map(({ age }) => Math.round(age))).toEqual([9, 11, 11, 21]);
});

test.each([
  ["has no `born`", "b,2024-03-10,,0"],
  ["second value", "a,2024-03-12,2024-03-02,0"],
  ["comes after the first observation", "b,2024-03-10,2024-03-11,0"],
])("a start that is wrong is refused at its cell: %s", async (message, row) => {
  expect(await problemsOf(() => withStarts(["a,2024-03-10,2024-03-01,0", row]))).toMatchObject([
    { code: "bad-time", line: 3, column: 3, message: expect.stringContaining(message) },
  ]);
});

test.each([0, -1.5, "2024-03-01", "born"])("the app's draft keeps a start of %j", (t0) => {
  const draft = emptyDraft("");
  expect(draftSchema.parse({ ...draft, data: { ...draft.data, t0 } }).data.t0).toBe(t0);
});
