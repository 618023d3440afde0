import { fail, type Place } from "../../common/problem.ts";

/** Each is far above what users bring, and below what would exhaust a laptop or Node itself. */
const LIMITS = {
  tableBytes: [400e6, "bytes in a table's file"],
  textBytes: [1e6, "bytes in a model or an analysis file"],
  unpackedBytes: [250e6, "bytes in a workbook once it is unpacked"],
  unpackedTableBytes: [400e6, "bytes in a table once it is unpacked"],
  xlsBytes: [100e6, "bytes in an xls workbook"],
  jsonBytes: [100e6, "bytes in a JSON file"],
  lines: [25e6, "lines in a table's file"],
  rows: [10e6, "rows in a table, in long form"],
  columns: [100_010, "columns in a table"],
  cells: [60e6, "cells in a table"],
  units: [100_000, "units"],
} as const;

export type Limit = keyof typeof LIMITS;

export function mostOf(limit: Limit): number {
  return LIMITS[limit][0];
}

export function checkLimit(limit: Limit, size: number, place: Place): void {
  if (size > mostOf(limit)) failLimit(limit, place);
}

export function failLimit(limit: Limit, place: Place): never {
  const [most, what] = LIMITS[limit];
  const message = `This is too large. Panelfit reads up to ${most.toLocaleString("en")} ${what}.`;
  fail(
    "too-large",
    message,
    place,
    "Check that it is the right file, and leave out what you do not need.",
  );
}
