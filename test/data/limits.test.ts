import { truncateSync } from "node:fs";
import path from "node:path";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { readTable } from "../../src-main/input/data/read-table.ts";
import { readText } from "../../src-main/input/data/text.ts";
import { problemsOf, range } from "../support/analyses.ts";
import { folderWith } from "../support/files.ts";
import { read } from "./tables.ts";

function sparseFile(size) {
  const file = path.join(folderWith({ big: "" }), "big");
  truncateSync(file, size);
  return file;
}

test.each([
  ["bytes in a table", () => readTable(sparseFile(400e6 + 1))],
  ["bytes in a model", () => readText(sparseFile(1e6 + 1))],
  ["unpacked", () => read(zipSync({ "xl/workbook.xml": new Uint8Array(251e6) }, { level: 1 }))],
  ["units", () => read(`unit,time,cases\n${range(100_001).join(",1,0\n")},1,0\n`)],
  ["columns", () => read(`time,${range(100_010).join(",")}\n1${",0".repeat(100_010)}\n`)],
  ["rows", () => read("time,cases\n1,0\n2,0\n1e12,0\n", 'read.gaps = "fill"')],
])("too many %s are refused", async (words, action) => {
  expect(await problemsOf(action)).toMatchObject([
    { code: "too-large", message: expect.stringContaining(words) },
  ]);
});
