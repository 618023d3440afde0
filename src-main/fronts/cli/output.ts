/** Results go to standard output, and everything else to standard error. */

import { once } from "node:events";
import { styleText } from "node:util";
import stringWidth from "string-width";
import { asCsv, asJson, type Sheet } from "../../presentation/exports/sheets.ts";
import { describePlace, type Problem } from "../../common/problem.ts";

/** In rows. */
const PIECE = 10_000;

export const EXIT = { failure: 1, badInput: 2, stopped: 130 };

export function print(...paragraphs: string[]): void {
  process.stdout.write(`${paragraphs.filter(Boolean).join("\n\n")}\n`);
}

/** A long list goes out in pieces, since no string could hold that of a large forecast. */
export function printJson(value: object): void {
  const isLong = (field: unknown): field is unknown[] =>
    Array.isArray(field) && field.length > PIECE;
  const long = Object.entries(value).filter(([, field]) => isLong(field)) as [string, unknown[]][];
  if (long.length === 0) {
    print(JSON.stringify(value, null, 2));
    return;
  }
  const others = Object.entries(value).filter(([, field]) => field !== undefined && !isLong(field));
  process.stdout.write("{");
  for (const [key, field] of others) {
    process.stdout.write(`${JSON.stringify(key)}:${JSON.stringify(field)},\n`);
  }
  for (const [place, [key, rows]] of long.entries()) {
    process.stdout.write(`${JSON.stringify(key)}:[`);
    for (let first = 0; first < rows.length; first += PIECE) {
      const piece = JSON.stringify(rows.slice(first, first + PIECE)).slice(1, -1);
      process.stdout.write(`${first > 0 ? "," : ""}\n${piece}`);
    }
    process.stdout.write(place < long.length - 1 ? "],\n" : "]}\n");
  }
}

/** As CSV, or else as the field `key` of a JSON object. */
export async function printSheet(
  sheet: Sheet,
  json?: { key: string; others?: object },
): Promise<void> {
  if (json) process.stdout.write(JSON.stringify({ ...json.others, [json.key]: 0 }).slice(0, -2));
  for (const piece of json ? asJson(sheet) : asCsv(sheet)) {
    if (!process.stdout.write(piece)) await once(process.stdout, "drain");
  }
  if (json) process.stdout.write("}\n");
}

export function printNews(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function printProblems(problems: Problem[]): void {
  for (const problem of problems) process.stderr.write(`${formatProblem(problem)}\n\n`);
}

function formatProblem(problem: Problem): string {
  const { severity, code, message, suggestion, excerpt, column = 1, length = 1 } = problem;
  const tint = (text: string): string =>
    styleText(["bold", severity === "error" ? "red" : "yellow"], text, { stream: process.stderr });
  const place = describePlace(problem);
  const lines = [`${tint(`${severity} [${code}]`)}${place && ` ${place}`}`, `  ${message}`];
  if (excerpt?.trim()) {
    const text = excerpt.replaceAll("\t", " ");
    const indent = " ".repeat(stringWidth(text.slice(0, column - 1).trimStart()));
    lines.push(`    ${text.trim()}`, `    ${indent}${tint("^".repeat(Math.max(length, 1)))}`);
  }
  return [...lines, ...(suggestion ? [`  ${suggestion}`] : [])].join("\n");
}
