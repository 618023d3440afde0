/** Results go to standard output, and everything else to standard error. */

import { once } from "node:events";
import { styleText } from "node:util";
import stringWidth from "string-width";
import { asCsv, asJson, type Sheet } from "../../presentation/exports/sheets.ts";
import { describePlace, type Problem } from "../../common/problem.ts";

export const EXIT = { failure: 1, badInput: 2, stopped: 130 };

export function print(...paragraphs: string[]): void {
  process.stdout.write(`${paragraphs.filter(Boolean).join("\n\n")}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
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
