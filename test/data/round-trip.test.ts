/** A random panel, written in a random form. */

import { stringify } from "csv-stringify/sync";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { inLongForm, readObservations, readTable } from "../../src-main/input/data/read-table.ts";
import { frameTable } from "../../src-main/input/data/frame.ts";
import { listZip } from "../../src-main/input/data/split/archive.ts";
import { splitWorkbook } from "../../src-main/input/data/split/workbook.ts";
import { toDay } from "../../src-main/input/data/time.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { sized } from "../support/effort.ts";
import { dateCell, workbook } from "./tables.ts";

const NAMES = [
  "NA",
  "01001",
  "1001b",
  "Ås",
  "New York",
  "Stoke, East",
  'The "Hill"',
  "a;b",
  "St John's",
  "-",
  "May",
  "Zone: 3",
];
const DAY = 86_400_000;
const local = (locale, options) => (day) =>
  new Date(day * DAY).toLocaleDateString(locale, { timeZone: "UTC", ...options });

/** With what a user would answer if asked. The platform writes them, so they owe nothing to the reader. */
const DATES = [
  [local("sv")],
  [local("en-GB"), "day-first"],
  [local("en-US"), "month-first"],
  [local("de"), "day-first"],
  [local("en-US", { dateStyle: "full" })],
  [local("en-GB", { dateStyle: "medium" })],
  [local("fr", { dateStyle: "long" })],
  [(day) => new Date(day * DAY).toISOString()],
];
const NUMBERS = [
  ["en", "point"],
  ["en-IN", "point"],
  ["de-CH", "point"],
  ["de", "comma"],
  ["fr", "comma"],
];

const panels = fc.record({
  units: fc.shuffledSubarray(NAMES, { minLength: 1, maxLength: 4 }),
  first: fc.integer({ min: -10_000, max: 20_000 }),
  step: fc.constantFrom(1, 7, 14),
  length: fc.integer({ min: 1, max: 6 }),
  values: fc.array(
    fc.option(
      fc.oneof(
        fc.nat(20),
        fc.nat(5_000_000),
        fc.nat(5_000_000).map((n) => n / 1000),
      ),
    ),
    { minLength: 24, maxLength: 24 },
  ),
});

const forms = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", " ", "xlsx"),
  date: fc.constantFrom(...DATES),
  number: fc.constantFrom(...NUMBERS),
  useGrouping: fc.boolean(),
  missing: fc.constantFrom("NA", "NaN", "N/A", ".", "-", ""),
  ending: fc.constantFrom("\n", "\r\n", "\r"),
  encoding: fc.constantFrom("utf8", "utf16le"),
  title: fc.constantFrom(
    [],
    [["Weekly reports"], []],
    [["Reports, by town"], ["Made on:", "2021-03-04"]],
  ),
  notes: fc.constantFrom([], [[], ["Source: the ministry"]]),
  isWide: fc.boolean(),
  isReversed: fc.boolean(),
  hasRowNames: fc.boolean(),
});

function write({ units, first, step, length, values }, form) {
  const { delimiter, date, number, useGrouping, isWide } = form;
  const isBook = delimiter === "xlsx";
  const days = Array.from({ length }, (_, n) => first + step * n);
  const time = (day) => (isBook ? dateCell(day + 25_569) : date[0](day));
  const cell = (u, n) => {
    const value = values[6 * u + n];
    if (value === null) return form.missing || (delimiter === " " ? "NA" : "");
    return isBook ? value : value.toLocaleString(number[0], { useGrouping });
  };
  const header = isWide ? ["Date", ...units] : ["Town", "Date", "Cases"];
  const rows = isWide
    ? days.map((day, n) => [time(day), ...units.map((_, u) => cell(u, n))])
    : units.flatMap((unit, u) => days.map((day, n) => [unit, time(day), cell(u, n)]));
  if (form.isReversed) rows.reverse();
  const table = [header, ...rows].map((row, index) =>
    form.hasRowNames ? [index ? String(index) : "", ...row] : row,
  );
  // A made-on line is as wide as a table of one unit, and only the user could tell which is the header.
  const all = [...(header.length > 2 ? form.title : []), ...table, ...form.notes];
  if (isBook) return workbook({ Sheet1: all });
  const text = stringify(all, {
    delimiter,
    record_delimiter: form.ending,
    quoted_empty: delimiter === " ",
  });
  return Buffer.from(`\uFEFF${text}`, form.encoding);
}

/** A workbook is read in this process, since there are too many to start one for each. */
function readBack(bytes, reading, isBook) {
  const framed = isBook
    ? frameTable(splitWorkbook("t", listZip("t", bytes), reading), reading)
    : readTable("t", reading, bytes);
  const table = inLongForm(framed, {});
  const options = {
    columns: [{ name: "cases" }],
    timeUnit: "day",
    fallbackInterval: 1,
    placeOf: () => ({}),
  };
  const { units, calendar } = readObservations(table, options).panel;
  return Object.fromEntries(
    units.map(({ name, times, observations }) => [
      name,
      times.map((time, n) => [calendar ? toDay(time, calendar) : time, observations[0][n]]),
    ]),
  );
}

test("it is read back as it was, or the question that is asked settles it", async () => {
  let asked = 0;
  const property = fc.property(panels, forms, (panel, form) => {
    const { units, first, step, length, values } = panel;
    const expected = Object.fromEntries(
      units.map((unit, u) => [
        unit,
        Array.from({ length }, (_, n) => [first + step * n, values[6 * u + n]]),
      ]),
    );
    const answers = { dates: form.date[1], decimal: form.number[1] };
    const reading = { wide: form.isWide && "cases" };
    // Between commas, English numbers are taken for granted.
    if (form.delimiter === ",") reading.decimal = answers.decimal === "comma" ? "comma" : undefined;

    const bytes = write(panel, form);
    for (;;) {
      try {
        return void expect(readBack(bytes, reading, form.delimiter === "xlsx")).toEqual(expected);
      } catch (thrown) {
        const [key] = Object.keys(
          (thrown instanceof ProblemError && thrown.problems[0].choices?.[0].read) || {},
        );
        if (!answers[key] || reading[key]) throw thrown;
        reading[key] = answers[key];
        asked++;
      }
    }
  });
  const numRuns = sized(600, 3000);
  await fc.assert(property, { seed: 6, numRuns });
  expect(asked).toBeLessThan(numRuns / 5);
});

test("any bytes give a table or a located problem", async () => {
  const pieces = fc.constantFrom(
    ...'unit time cases date year week , , ; " \n \n \t 1 2 1,5 1.234 NA 2020-01-01 2020-W53 # A'.split(
      " ",
    ),
    " ",
    "PK\x03\x04",
  );
  const property = fc.property(
    fc.array(pieces, { maxLength: 40, size: "max" }),
    fc.boolean(),
    (parts, isWide) => {
      try {
        expect(readBack(Buffer.from(parts.join("")), { wide: isWide && "cases" })).not.toEqual({});
      } catch (thrown) {
        expect(thrown).toMatchObject({ problems: [{ file: "t" }] });
      }
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 3000 });
});
