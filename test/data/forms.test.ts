/** One panel, as people keep it. */

import { expect, test } from "vitest";
import { problemsOf } from "../support/analyses.ts";
import { dateCell, read, workbook } from "./tables.ts";

const CLEAN =
  "unit,date,cases\n01001,2020-01-06,1234\n01001,2020-01-13,NA\nÅs,2020-01-06,0\nÅs,2020-01-13,2.5\n";
const ROWS = [
  "01001 2020-01-06 1234",
  "01001 2020-01-13 null",
  "Ås 2020-01-06 0",
  "Ås 2020-01-13 2.5",
];
const LINES = CLEAN.trim().split("\n");
const SEMICOLONS = CLEAN.replaceAll(",", ";").replace("2.5", "2,5");
const WIDE = "date,01001,Ås\n2020-01-06,1234,0\n2020-01-13,,2.5\n";
const lines = (change) => LINES.map(change).join("\n");
// 43,836 is 6 January 2020, counted from 1900.
const cells = (first = 43_836) => [
  ["unit", "date", "cases"],
  [{ t: "n", v: 1001, z: "00000" }, dateCell(first), 1234],
  ["01001", dateCell(first + 7, "d-mmm-yy"), { t: "e", v: 0x2a }],
  ["Ås", "2020-01-06", 0],
  ["Ås", dateCell(first + 7), "2.5"],
];

test.each([
  ["a byte-order mark and CRLF", `\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`],
  ["the line endings of an old Mac", CLEAN.replaceAll("\n", "\r")],
  ["UTF-16", Buffer.from(`\uFEFF${CLEAN}`, "utf16le")],
  ["UTF-16 with no mark", Buffer.from(CLEAN, "utf16le").swap16(), 'read.encoding = "utf-16be"'],
  ["Windows-1252", Buffer.from(CLEAN, "latin1"), "", ["guessed-encoding"]],
  ["Mac Roman", Buffer.from(CLEAN.replace(/Å/g, "\x81"), "latin1"), 'read.encoding = "macintosh"'],
  ["decomposed accents", CLEAN.normalize("NFD")],
  ["tabs", CLEAN.replaceAll(",", "\t").replace("NA", "")],
  ["bars", CLEAN.replaceAll(",", "|")],
  [
    "aligned spaces",
    lines((line) => ` ${line.replace(/[^,]+,/g, (cell) => cell.slice(0, -1).padEnd(12))}`),
  ],
  ["semicolons and decimal commas", SEMICOLONS],
  ["a declared delimiter", `sep=;\n${SEMICOLONS}`],
  ["points for thousands", SEMICOLONS.replace("1234", "1.234")],
  ["narrow spaces for thousands", SEMICOLONS.replace("1234", "1\u202F234")],
  ["apostrophes for thousands", CLEAN.replace("1234", "1'234")],
  ["commas for thousands", CLEAN.replace("1234", '"1,234"')],
  [
    "stray spaces and empty rows",
    `\n${CLEAN.replaceAll(",", " ,\u00A0").replaceAll("\n", "\n\n")},,\n`,
  ],
  ["empty columns", lines((line) => `,${line.replace(",", ",,")},,`)],
  ["capitals", CLEAN.replace(LINES[0], "UNIT,Date,CASES")],
  ["rows in another order", [0, 4, 1, 3, 2].map((index) => LINES[index]).join("\n")],
  [
    "titles and notes",
    `Measles, by town, by week\nMade on:,2020-02-01\n\n${CLEAN}\nSource: the ministry\n* provisional,,\nFigures may change\n`,
  ],
  ["titles among semicolons", `Masern, wöchentlich;;\n${SEMICOLONS};;\nQuelle: das Amt, 2020;;\n`],
  ["comments", `# exported, by hand, today\n${CLEAN}# end\n`],
  ["a total", `${CLEAN}Total,,1236.5\n`],
  ["a note with a number", `${CLEAN}Source: a survey,2020\n`, "", ["row-left-out"]],
  ["a header on a given line", `a,b,c\n1,2,3\n${CLEAN}`, "read.header = 3"],
  [
    "a note over two lines",
    lines((line, index) => `${line},${["note", '"late;\nsee below"'][index] ?? ""}`),
  ],
  ["R's write.csv", lines((line, index) => `"${index || ""}",${line}`)],
  [
    "R's write.table",
    lines((line, index) => (index ? `"${index}" ` : "") + line.replaceAll(",", " ")),
  ],
  ...["", "NaN", "n/a", ".", "-", "#N/A"].map((mark) => [
    `"${mark}" for missing`,
    CLEAN.replace("NA", mark),
  ]),
  ["a code for missing", CLEAN.replace("NA", "-99"), "read.missing = [-99]"],
  ["a column to each unit", WIDE, "", ["wide-table"]],
  ["a column to each unit, as said", `Cases\n${WIDE}Total,1234,2.5\n`, 'read.wide = "cases"'],
  ["a column to each time", "Town,1/6/2020,1/13/2020\n01001,1234,\nÅs,0,2.5\n"],
  [
    "a column to each unit, by year and week",
    "Year,Week,01001,Ås\n2020,2,1234,0\n2020,3,,2.5\n",
    'read.wide = "cases"',
  ],
  [
    "a workbook",
    workbook({ Notes: [["About these figures"]], Cases: [["Title"], [], ...cells()] }),
  ],
  [
    "a workbook that counts from 1904",
    workbook({ Cases: cells(43_836 - 1462) }, { date1904: true }),
  ],
  [
    "a chosen sheet",
    workbook({
      Other: [
        ["a", "b"],
        [1, 2],
      ],
      Cases: cells(),
    }),
    'read.sheet = "cases"',
  ],
  [
    "merged units",
    workbook({ Cases: cells().with(4, [null, "2020-01-13", 2.5]) }, { merges: ["A4:A5"] }),
  ],
])("with %s, it is the same panel", (_, data, toml, codes = []) => {
  const { rows, warnings } = read(data, toml);
  expect(rows).toEqual(ROWS);
  expect(warnings.map(({ code }) => code)).toEqual(codes);
});

test.each([
  ['time,cases\n1,"1,234"', "1234"],
  ['time,cases\n1,"12,34,567"', "1234567"],
  ["time,cases\n1,1.234", "1.234"],
  ["time;cases\n1;1.234.567", "1234567"],
  ["time;cases;rain\n1;1.234;0,5", "1234"],
  ["time\tcases\n1\t−1,5e-3", "-0.0015"],
  ["time\tcases\n1\t0.125", "0.125"],
  [
    workbook({
      S: [
        ["time", "cases"],
        [1, 1.234],
      ],
    }),
    "1.234",
  ],
])("number %# is read by its column and table", (data, value) => {
  expect(read(data).rows).toEqual([`unit1 1 ${value}`]);
});

test("a unit named NA stays a unit, in either layout", () => {
  expect(read("unit,time,cases\nNA,1,2\n").rows).toEqual(["NA 1 2"]);
  expect(read("time,NA,ZA\n1,2,NA\n").rows).toEqual(["NA 1 2", "ZA 1 null"]);
});

test.each([
  [
    "time\tcases\n1\t12\n2\t1,234\n",
    "bad-number",
    { line: 3, column: 2, message: "`1,234` could be 1234 or 1.234." },
  ],
  ["time;cases\n1;1,234", "bad-number", { line: 2 }],
  ['time,cases\n1,"1,234"\n2,5678', "bad-number", { line: 2 }],
  ["time;cases\n1;1,5\n2;2,5\n3;0.5\n", "bad-number", { line: 4, column: 2 }],
  [
    "time,cases\n1,2\n2,tbc\n",
    "bad-number",
    { line: 3, column: 2, choices: [{ read: { missing: ["tbc"] } }] },
  ],
  ["time,A,B\n1,2,3\n2,4,tbc\n", "bad-number", { line: 3, column: 3 }],
  ["time,A,A\n1,2,3\n", "duplicate-time", { line: 2 }],
  ["time,deaths,admissions\n1,2,3\n", "missing-column", { line: 1 }],
  ["time,csaes,rain\n1,2,3\n", "missing-column", { suggestion: "Did you mean `csaes`?" }],
  ["unit,time,cases\nA,1,2\nA,2\n", "bad-table", { line: 3 }],
  ["unit,time,cases\nA,1,2\nNorth region\nB,1,3\n", "bad-table", { line: 3 }],
  ['time,cases,note\n1,2,"odd\n2,3,\n3,4,late"\n4,5,\n', "bad-table", { line: 2 }],
  ['time,cases,note\n1,2,"two\nlines"\n2,x,\n', "bad-number", { line: 4 }],
  [
    workbook({ A: cells(), B: cells() }),
    "ambiguous-sheet",
    { choices: [{ label: "A" }, { label: "B" }] },
  ],
  [
    workbook({ S: cells().with(3, ["Ås", "2020-01-06", { t: "e", v: 7 }]) }),
    "bad-number",
    { sheet: "S", line: 4, column: 3 },
  ],
  [
    workbook({ S: cells().with(3, ["Ås", "2020-01-06", { t: "n", f: "C2+1" }]) }),
    "bad-number",
    { line: 4 },
  ],
  [workbook({ S: cells() }).subarray(0, 900), "unreadable-file", {}],
  [
    Buffer.from("d0cf11e0a1b11ae100", "hex"),
    "unreadable-file",
    { suggestion: expect.stringContaining("xlsx") },
  ],
])("bad table %# is explained", async (data, code, details) => {
  expect(await problemsOf(() => read(data))).toMatchObject([{ code, ...details }]);
});
