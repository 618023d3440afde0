import { readFileSync } from "node:fs";
import path from "node:path";
import { read, utils } from "@e965/xlsx";
import { parse } from "csv-parse/sync";
import { test } from "vitest";
import { copyOfFiles, json } from "./product.ts";
import { digestOf, recordsOf } from "./records.ts";

const check = recordsOf("exports");

/** Names are keys, so that none can be lost and more can be added. */
const keyed = (names, valueOf = () => true) =>
  Object.fromEntries(names.map((name, index) => [name, valueOf(name, index)]));

/** Each column by its heading: a short one whole, and a long one as a digest. */
function columnsOf([header, ...rows]) {
  return keyed(header, (_, index) => {
    const cells = rows.map((row) => row[index]);
    return cells.length > 12
      ? `${cells.length} from ${cells[0]}: ${digestOf(cells)}`
      : cells.join();
  });
}

/** Of a figure, only its format is kept. */
const READERS = {
  ".csv": (bytes) => columnsOf(parse(bytes)),
  ".json": (bytes) => {
    const value = JSON.parse(bytes);
    if (!Array.isArray(value)) return keyed(Object.keys(value));
    return columnsOf([Object.keys(value[0] ?? {}), ...value.map(Object.values)]);
  },
  ".xlsx": (bytes) => {
    const { SheetNames, Sheets } = read(bytes);
    return keyed(SheetNames, (name) => columnsOf(utils.sheet_to_json(Sheets[name], { header: 1 })));
  },
  ".html": (bytes) => keyed(String(bytes).match(/(?<=<h[12]>)[^<]+/g)),
  ".svg": (bytes) => String(bytes).includes("<svg"),
  ".png": (bytes) => bytes.toString("latin1", 1, 4) === "PNG",
};

test.for([
  ["a fit", 1],
  ["a profile", 2],
  ["a slice", 3],
  ["an evaluation", 4],
])("the export of %s", async ([kind, run]) => {
  const folder = copyOfFiles();
  const answer = await json(folder, `export stored.panelfit ${run} --folder out`);
  const files = keyed(answer.json.files, (name) =>
    READERS[path.extname(name)](readFileSync(path.join(folder, "out", name))),
  );
  check(kind, { ...answer, json: { ...answer.json, files } });
});
