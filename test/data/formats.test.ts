import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as xlsx from "@e965/xlsx";
import { strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readTable } from "../../src-main/input/data/read-table.ts";
import { splitFile } from "../../src-main/input/data/split/split.ts";
import { timeWriter } from "../../src-main/input/data/split/stata/times.ts";
import { attempt } from "../../src-main/common/problem.ts";
import { sized } from "../support/effort.ts";
import { dateCell, read, workbook } from "./tables.ts";

/** Written by `files/make.py`. */
const fixture = (name) => readFileSync(new URL(`files/${name}`, import.meta.url));
const bytesOf = (text) => Buffer.from(text, "latin1");
const linesOf = (bytes, reading = {}) =>
  Array.from(splitFile("f", bytes, reading).rows, ({ cells }) => cells.join());
const zipOf = (files) =>
  zipSync(
    Object.fromEntries(Object.entries(files).map(([name, part]) => [name, Buffer.from(part)])),
  );

function problemWith(bytes, file = "f") {
  const problems = [];
  attempt(problems, () => readTable(file, {}, bytes));
  return problems[0];
}

function changed(bytes, change) {
  const copy = Buffer.from(bytes);
  change(copy);
  return copy;
}

const CSV = "town,date,cases\nÅs,2020-01-06,3\nÅs,2020-01-13,\nBø,1959-12-31,1.234\n";
const TOWNS = ["Bø 1959-12-31 1.234", "Ås 2020-01-06 3", "Ås 2020-01-13 null"];
const TYPED = ["114.dta", "117.dta", "118.dta", "119.dta"].concat(
  ["snappy", "zstd", "gzip", "brotli"].map((codec) => `${codec}.parquet`),
);

const rewritten = (bookType) =>
  xlsx.write(xlsx.read(fixture("towns.xls"), { cellNF: true }), { type: "buffer", bookType });

test.each([
  ...[...TYPED, "towns.xls", "towns.ods"].map((name) => [name, fixture(name)]),
  ["a small xls", rewritten("xls")],
  ["xlsb", rewritten("xlsb")],
  ["gzipped text", gzipSync(CSV)],
  ["gzipped Stata", gzipSync(fixture("118.dta"))],
  ["a zip with clutter", zipOf({ "a/t.csv": CSV, "README.txt": "x", "__MACOSX/a/._t.csv": "x" })],
  ["a gzip in a zip", zipOf({ table: gzipSync(CSV) })],
  ["a workbook in a zip", zipOf({ "t.ods": fixture("towns.ods") })],
])("%s gives the same panel", (_, bytes) => {
  expect(read(bytes).rows.toSorted()).toEqual(TOWNS);
});

test.each(TYPED)("%s keeps each type's values, and its missing ones", (name) => {
  expect(linesOf(fixture(name))).toEqual([
    "town,date,cases,int8,int16,int32,float32,note",
    "Ås,2020-01-06,3,-5,-300,-70000,0.1,long text",
    "Ås,2020-01-13,,,,,,",
    "Bø,1959-12-31,1.2340,100,32740,2147483620,123456792,long text",
  ]);
});

test.each([
  ["113.dta", ["town,cases", "Oslo,3"]],
  ["labels.dta", ["district,time,cases,twin,district_code", "Bo,1,0,1,1", "Kono,1,7,2,2"]],
  [
    "times.dta",
    [
      "tc,tw,tm,tq,th,ty",
      "2020-12-28T13:30:00,2020-12-23,2020m12,2020Q4,2020m7,2020",
      "1959-02-01,1959-01-29,1959m2,1959Q1,1959m1,1959",
    ],
  ],
  [
    "kinds.parquet",
    [
      "day,zoned,list,decimal,flag,id",
      "2020-01-06,2020-01-06,#LIST,0.3,true,4611686018427387905",
      ",2020-07-06,#LIST,,,0",
    ],
  ],
  ["deltas.parquet", ["town,n", "Bo,1", "Bombali,5", "Bonthe,2"]],
  ["zip64.zip", ["time,cases", "1,2"]],
])("%s is read", (name, lines) => {
  expect(linesOf(fixture(name))).toEqual(lines);
});

test("Stata's other formats of time are known", () => {
  expect(timeWriter("%tC")(Date.UTC(2020, 0) - Date.UTC(1960, 0) + 27_000)).toBe("2020-01-01");
  expect(timeWriter("%dD_m_Y")(1)).toBe("1960-01-02");
  expect(timeWriter("%-tdCCYY")(1e9)).toBe("#DATE");
  expect(timeWriter("%9.0g")).toBeUndefined();
});

test("an old Stata file's encoding is guessed, unless it is given", () => {
  const source = { format: "Stata", isEncodingGuessed: true };
  expect(readTable("f", {}, fixture("114.dta"))).toMatchObject(source);
  expect(readTable("f", {}, fixture("118.dta")).isEncodingGuessed).toBe(false);
  expect(linesOf(fixture("114.dta"), { encoding: "windows-1250" })[3]).toMatch(/^Bř,/);
});

test("text may begin as a format's mark does", () => {
  expect(linesOf(bytesOf("PAR1,PAR2\n1,2\n"))).toEqual(["PAR1,PAR2", "1,2"]);
});

const cell = (value, count = 1) =>
  `<table:table-cell table:number-columns-repeated="${count}"` +
  (value === undefined ? "/>" : ` office:value-type="float" office:value="${value}"/>`);
const row = (cells, count = 1) =>
  `<table:table-row table:number-rows-repeated="${count}">${cells}</table:table-row>`;

function odsOf(rows) {
  const parts = unzipSync(fixture("towns.ods"));
  const xml = Buffer.from(parts["content.xml"]).toString();
  const content = xml.replace(/<table:table-row.*<\/table:table-row>/s, rows);
  return zipSync({ ...parts, "content.xml": strToU8(content) });
}

test("an ods's repeats are written out, and its empty ones cost nothing", () => {
  const blank = row(cell(undefined, 16_384), 1_000_000);
  const bytes = odsOf(row(cell(1, 2) + cell(undefined, 1e6), 2) + blank + row(cell(3)) + blank);
  expect([...splitFile("f", bytes, {}).rows]).toEqual([
    { line: 1, cells: ["1", "1"] },
    { line: 2, cells: ["1", "1"] },
    { line: 1_000_003, cells: ["3"] },
  ]);
});

const LIST = "PK\x01\x02";
const zipWith = (change) =>
  changed(zipOf({ "t.csv": CSV }), (zip) => change(zip.subarray(zip.indexOf(LIST))));

const WORD_TYPES =
  '<Override ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/>';

function lockedXlsx() {
  const container = xlsx.CFB.utils.cfb_new();
  xlsx.CFB.utils.cfb_add(container, "EncryptedPackage", Buffer.alloc(9));
  return xlsx.CFB.write(container, { type: "buffer" });
}

test.each([
  ["SPSS", bytesOf("$FL2@(#) IBM SPSS STATISTICS\0"), "CSV"],
  ["SAS", bytesOf(`${"\0".repeat(12)}\xc2\xea\x81\x60`), "proc export", "f.sas7bdat"],
  ["rds", gzipSync(bytesOf("X\n\0\0\0\x03")), "readRDS", "f.rds"],
  ["RData", gzipSync(bytesOf("RDX3\nX\n\0")), "load", "f.RData"],
  ["Feather", bytesOf("ARROW1\0\0"), "read_feather"],
  ["SQLite", bytesOf("SQLite format 3\0"), "CSV"],
  ["PDF", bytesOf("%PDF-1.7\n"), "CSV"],
  ["web page", bytesOf("<!DOCTYPE html>\n<html>"), "CSV"],
  ["other than zip", bytesOf("\xfd7zXZ\0"), "Unpack"],
  ["other than zip", bytesOf("7z\xbc\xaf\x27\x1c\0"), "Unpack"],
  ["format 110", changed(fixture("113.dta"), (dta) => (dta[0] = 110)), "export delimited"],
  ["LZ4", fixture("lz4.parquet"), "CSV"],
  ["workbook with a password", lockedXlsx(), "no password"],
  ["zip archive with a password", zipWith((list) => (list[8] |= 1)), "Unpack"],
  ["Word", zipOf({ "[Content_Types].xml": WORD_TYPES, "word/document.xml": "" }), "spreadsheet"],
  ["`a.csv` and `b.csv`", zipOf({ "a.csv": CSV, "b.csv": CSV }), "Unpack"],
  ["no table", zipOf({}), "Unpack"],
  ["archive of archives", gzipSync(gzipSync(gzipSync(CSV))), "Unpack"],
])("%s is named, with a way out", (name, bytes, wayOut, file) => {
  expect(problemWith(bytes, file)).toMatchObject({
    code: "unreadable-file",
    message: expect.stringContaining(name),
    suggestion: expect.stringContaining(wayOut),
  });
});

/** A gzip may be several, one after another. */
const gzipOf = (character, millions) =>
  Buffer.concat(Array(millions).fill(gzipSync(character.repeat(1e6))));

/** The footer gives its 3 rows just before the list of its one row group. */
function parquetOfBillionRows() {
  const bytes = fixture("snappy.parquet");
  const at = bytes.lastIndexOf(Buffer.from("1606191c", "hex")) + 1;
  const billion = Buffer.from("80a8d6b907", "hex");
  const longer = Buffer.concat([bytes.subarray(0, at), billion, bytes.subarray(at + 1)]);
  longer.writeUInt32LE(bytes.readUInt32LE(bytes.length - 8) + 4, longer.length - 8);
  return longer;
}

test.each([
  ["a gzip", "unpacked", () => gzipOf("a", 401)],
  ["a gzip", "lines", () => gzipOf("\n", 26)],
  ["a gzip", "columns", () => gzipOf(",", 10)],
  ["a zip", "unpacked", () => zipWith((list) => list.writeUInt32LE(4e9, 24))],
  ["Stata", "rows", () => changed(fixture("114.dta"), (dta) => dta.writeUInt32BE(1e9, 6))],
  ["Parquet", "rows", parquetOfBillionRows],
  ...sized([], [["an ods", "memory", () => odsOf(row(cell(1, 1000), 1e6))]]),
  ["an ods", "rows", () => odsOf(row(cell(), 1e10) + row(cell(1)))],
  ["an ods", "columns", () => odsOf(row(cell(undefined, 1e9) + cell(1)))],
])("%s is held to the limit on %s", (_, words, make) => {
  expect(problemWith(make())).toMatchObject({
    code: "too-large",
    message: expect.stringContaining(words),
  });
});

test.each([
  ["a zip that is larger than it says", zipWith((list) => list.writeUInt32LE(20, 24))],
  ["a zip whose sum is wrong", changed(zipOf({ "t.csv": CSV }), (zip) => (zip[14] ^= 1))],
  [
    "a Parquet page whose sum is wrong",
    changed(
      fixture("gzip.parquet"),
      (bytes) => (bytes[bytes.indexOf("\x1f\x8b", 0, "latin1") + 14] ^= 1),
    ),
  ],
  [
    "an xls whose sectors go round",
    changed(fixture("towns.xls"), (xls) => xls.writeInt32LE(0, 512 * (xls.readInt32LE(76) + 1))),
  ],
])("%s is damaged", (_, bytes) => {
  expect(problemWith(bytes).message).toContain("damaged");
});

const WHOLE = [
  ...["114.dta", "118.dta", "snappy.parquet", "deltas.parquet", "towns.xls", "towns.ods"].map(
    (name) => [name, fixture(name)],
  ),
  [
    "xlsx",
    workbook({
      S: [
        ["time", "cases"],
        [1, 2],
      ],
    }),
  ],
  ["gzip", gzipSync(CSV)],
];

test.each(WHOLE)("%s is refused if it is cut short", (_, bytes) => {
  for (let share = 0.2; share < 0.9; share += 0.3) {
    expect(problemWith(bytes.subarray(0, Math.floor(share * bytes.length)))).toMatchObject({
      code: "unreadable-file",
      message: expect.stringContaining("cut short"),
    });
  }
});

test.each(WHOLE)("%s throws nothing but problems, wherever it is damaged", (_, bytes) => {
  for (let at = 0; at + 4 < bytes.length; at += Math.ceil(bytes.length / 5)) {
    const damaged = changed(bytes, (copy) => copy.fill(at % 2 ? 0xff : 0, at, at + 4));
    expect(() => problemWith(damaged)).not.toThrow();
  }
});

test.each([
  ['1, "a, b" ,2', ["1", "a, b", "2"]],
  ['1,"a, ""b""", ""', ["1", 'a, "b"', ""]],
  ['1,"5" pipe,2', ["1", '"5" pipe', "2"]],
  ['1,5" pipe,2', ["1", '5" pipe', "2"]],
])("the cells of %s are told apart", (line, cells) => {
  expect([...splitFile("f", bytesOf(`x,y,z\n${line}\n`), {}).rows][1].cells).toEqual(cells);
});

test.each([
  ["xls", "\xe0\0\x14\0\0\0"],
  ["xlsb", "\x2f\x10\0\0"],
])("an East Asian date in an %s is a date", (bookType, record) => {
  const sheet = xlsx.utils.aoa_to_sheet([["date"], [dateCell(44_928, "m/d/yy")]]);
  const bytes = xlsx.write(xlsx.utils.book_new(sheet), { type: "buffer", bookType });
  const restyled = (part) => {
    const text = Buffer.from(part).toString("latin1");
    expect(text).toContain(`${record}\x0e\0`);
    return bytesOf(text.replaceAll(`${record}\x0e\0`, `${record}\x1f\0`));
  };
  const parts = bookType === "xlsb" && unzipSync(bytes);
  const file = parts
    ? zipSync({ ...parts, "xl/styles.bin": restyled(parts["xl/styles.bin"]) })
    : restyled(bytes);
  expect(linesOf(file)).toEqual(["date", "2023-01-02"]);
});

test("pandas' periods have the labels that it prints, and durations are in days", () => {
  expect(linesOf(fixture("periods.parquet"))[1].split(",")).toEqual([
    ...["2021-01-06", "2021-01-04/2021-01-10", "2021-01-03/2021-01-09", "2020-12-31/2021-01-06"],
    ...["2021-01", "2021Q1", "2021", "#PERIOD", "1.5", "1.5", "3"],
  ]);
});
