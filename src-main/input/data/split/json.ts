/** JSON as agencies' interfaces give it: a list of records, alone or under one key. */

import { fail, messageOf } from "../../../common/problem.ts";
import type { Cells } from "../table.ts";
import type { TextFile } from "../text.ts";
import { checkShape, NESTED, numberText, rowsOf } from "./typed.ts";

type Fields = Record<string, unknown>;

const SUGGESTION = 'Give a list of records, such as `[{"date": "2024-01-01", "cases": 5}]`.';

function isRecord(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function areRecords(value: unknown): value is Fields[] {
  return Array.isArray(value) && value.length > 0 && value.every(isRecord);
}

function textOf(value: unknown): string {
  if (typeof value === "number") return numberText(value);
  if (typeof value === "string" || typeof value === "boolean") return String(value).trim();
  return value === null || value === undefined ? "" : NESTED;
}

export function splitJson({ file, text, isGuessed }: TextFile): Cells {
  let whole: unknown;
  try {
    whole = JSON.parse(text);
  } catch (thrown) {
    fail("unreadable-file", `This JSON cannot be read: ${messageOf(thrown)}`, { file }, SUGGESTION);
  }
  const lists = (isRecord(whole) ? Object.values(whole) : [whole]).filter(areRecords);
  if (lists.length !== 1) {
    const message = `This JSON holds ${lists.length === 0 ? "no list" : "several lists"} of records.`;
    fail("unreadable-file", message, { file }, SUGGESTION);
  }
  const [records] = lists;
  const header = [...new Set(records.values().flatMap(Object.keys))];
  checkShape(file, records.length, header.length);
  const cellsIn = (row: number): string[] =>
    header.map((key) => (Object.hasOwn(records[row], key) ? textOf(records[row][key]) : ""));
  const source = { file, format: "JSON" as const, isEncodingGuessed: isGuessed };
  return { source, rows: rowsOf(header, [0, records.length], cellsIn), mayHaveRowNames: false };
}
