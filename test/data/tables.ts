import * as xlsx from "@e965/xlsx";
import { formatMoment, toOwnDay } from "../../src-main/input/data/time.ts";
import { load } from "../support/analyses.ts";

/** Reads `data` for a model that observes `cases`, and gives each row as "unit time value". */
export function read(data, toml = "") {
  const model = "states { C: real resets } initial { C = 1 }\nobserve { cases ~ normal(C, 1) }";
  const { analysis, warnings } = load({ model, data, toml: `time_unit = "day"\n${toml}` });
  const { units, calendar } = analysis.panel;
  const rows = units.flatMap(({ name, times, observations }) =>
    times.map(
      (time, n) =>
        `${name} ${calendar ? formatMoment(toOwnDay(time, calendar)) : time} ${observations[0][n]}`,
    ),
  );
  return { rows, warnings };
}

/** Each sheet is rows of values, or of cells as the library has them. */
export function workbook(sheets, { merges, date1904 } = {}) {
  const book = xlsx.utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    const sheet = xlsx.utils.aoa_to_sheet(rows);
    if (merges) sheet["!merges"] = merges.map(xlsx.utils.decode_range);
    xlsx.utils.book_append_sheet(book, sheet, name);
  }
  book.Workbook = { WBProps: { date1904 } };
  return xlsx.write(book, { type: "buffer", bookType: "xlsx", compression: true });
}

export const dateCell = (serial, z = "dd/mm/yyyy") => ({ t: "n", v: serial, z });
