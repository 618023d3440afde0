/** Untidy tables, with any steps of preparation. */

import * as fc from "fast-check";
import { expect, test } from "vitest";
import { inLongForm, readObservations, readTable } from "../../src-main/input/data/read-table.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { sum } from "../../src-main/common/moments.ts";
import { sized } from "../support/effort.ts";

const dateOf = (day) => new Date(Date.UTC(2021, 11, 20 + day)).toISOString().slice(0, 10);

const TIMES = [
  dateOf,
  (n) => dateOf(7 * n),
  String,
  (n) => `Week ${n + 1}`,
  (n) => `2021-W${n + 10}`,
];

const row = fc.record({
  unit: fc.constantFrom("A", "A", "B", "Total"),
  n: fc.nat(30),
  kind: fc.constantFrom("x", "x", "y", ""),
  cases: fc.oneof({ weight: 9, arbitrary: fc.nat(40) }, fc.constantFrom("", "NA", -3, 1e308, 0.5)),
});

const steps = fc.record(
  {
    blank: fc.constantFrom("zero", "missing"),
    gaps: fc.constantFrom("fill", "zero", "keep"),
    year: fc.constantFrom(2021, 9999),
    where: fc.constantFrom(
      { kind: ["x"] },
      { kind: [""] },
      { unit: ["A", "C"] },
      { ["__proto__"]: ["x"] },
    ),
    except: fc.constantFrom({ unit: ["Total"] }, { unit: ["A", "B", "Total"] }),
    count: fc.constant("cases"),
    cumulative: fc.constantFrom(true, false, ["cases"], ["kind"]),
    sum: fc.constant(true),
    per: fc.constantFrom("day", "week", "month", "year"),
    negative: fc.constantFrom("earlier", "zero", "missing"),
  },
  { requiredKeys: [] },
);

/** Some of the keys, since most tables are refused with all of them. */
const someSteps = fc
  .tuple(steps, fc.nat(1023), fc.nat(1023))
  .map(([all, a, b]) =>
    Object.fromEntries(Object.entries(all).filter((_, key) => ((a & b) >> key) & 1)),
  );

function panelOf(rows, time, reading) {
  const lines = rows.map(({ unit, n, kind, cases }) => [unit, time(n), kind, cases].join());
  const header = `unit,time,kind,${reading.count ? "age" : "cases"}`;
  const table = readTable("t", reading, Buffer.from([header, ...lines].join("\n")));
  const options = {
    columns: [{ name: "cases" }],
    timeUnit: "day",
    fallbackInterval: 1,
    placeOf: () => ({ file: "a" }),
  };
  return readObservations(inLongForm(table, {}), options).panel;
}

test("they give a panel of finite numbers at rising times, or a located problem", async () => {
  let read = 0;
  const rows = fc.array(row, { minLength: 1, maxLength: 25 });
  const property = fc.property(
    rows,
    fc.constantFrom(...TIMES),
    someSteps,
    (given, time, reading) => {
      let panel;
      try {
        panel = panelOf(given, time, reading);
      } catch (thrown) {
        if (!(thrown instanceof ProblemError)) throw thrown;
        for (const { file, message } of thrown.problems) {
          expect(file, message).toBeDefined();
          expect(message).not.toMatch(/undefined|\[object|NaN|Infinity/);
        }
        return;
      }
      read++;
      for (const { t0, times, observations } of panel.units) {
        expect(
          times.every((at, n) => Number.isFinite(at) && (n > 0 ? at > times[n - 1] : at >= t0)),
        ).toBe(true);
        expect(observations[0].every((value) => value === null || Number.isFinite(value))).toBe(
          true,
        );
      }
    },
  );
  const numRuns = sized(1500, 6000);
  await fc.assert(property, { seed: 19, numRuns });
  expect(read).toBeGreaterThan(numRuns / 10);
});

test("summing, and counting by day, lose no case", async () => {
  const rows = fc.array(
    fc.tuple(row, fc.nat(40)).map(([one, cases]) => ({ ...one, cases })),
    { minLength: 1 },
  );
  const totalOf = ({ units }) => sum(units.flatMap(({ observations }) => observations[0]));
  const property = fc.property(rows, (given) => {
    expect(totalOf(panelOf(given, dateOf, { sum: true, gaps: "zero" }))).toBe(
      sum(given.map(({ cases }) => cases)),
    );
    expect(totalOf(panelOf(given, dateOf, { count: "cases", per: "day" }))).toBe(given.length);
  });
  await fc.assert(property, { seed: 19, numRuns: 300 });
});
