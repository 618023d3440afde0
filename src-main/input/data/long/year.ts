/** Times that number only their week or month, in a year that the table does not name. */

import { fail, type Problem, warning } from "../../../common/problem.ts";
import { inFile } from "../../../common/wording.ts";
import { isDate, monthNamed } from "../dates.ts";
import { mentionsWeeks, partNamed, weekLabelled } from "../headings.ts";
import type { Column, Table } from "../table.ts";

function numberOf(text: string): number | undefined {
  return /^\d\d?(\.0+)?$/.test(text) ? Number(text) : (weekLabelled(text) ?? monthNamed(text));
}

/** Where a season such as weeks 40 to 20 passes into the next year, among its numbers as they first come. */
function turnOfYear(numbers: (number | undefined)[]): number | undefined {
  const falls = [...numbers.keys()].filter(
    (index) => Number(numbers[index]) < Number(numbers[index - 1]),
  );
  const [turn] = falls;
  const isSeason =
    falls.length === 1 &&
    numbers[turn] === 1 &&
    [12, 52, 53].includes(numbers[turn - 1] ?? NaN) &&
    Number(numbers.at(-1)) < Number(numbers[0]);
  return isSeason ? turn : undefined;
}

/** The column as weeks or months of the `year` that was given, if one was. */
export function inYear(
  { columns, header, reading, placeOf }: Table,
  column: number,
): Column | undefined {
  const { year, weeks } = reading;
  if (year === undefined) return undefined;
  const { texts, codes } = columns[column];
  const numbers = texts.map(numberOf);
  if (numbers[codes[0]] === undefined) {
    const what = isDate(texts[codes[0]])
      ? "has a year already"
      : "is not the number of a week or a month";
    fail(
      "bad-time",
      `\`${texts[codes[0]]}\` ${what}, so no year can be given to it.`,
      placeOf(column, 0),
      "Leave the year out.",
    );
  }
  const isMonthly =
    partNamed(header[column]) === "month" || monthNamed(texts[codes[0]]) !== undefined;
  const isWeekly =
    weeks !== undefined ||
    mentionsWeeks(header[column]) ||
    partNamed(header[column]) === "week" ||
    weekLabelled(texts[codes[0]]) !== undefined ||
    (partNamed(header[column]) !== "day" && numbers.some((number = 0) => number > 12));
  if (!isMonthly && !isWeekly) {
    const suggestion = inFile(
      "Head the column `week` or `month`, or choose a system of weeks.",
      '`read = { weeks = "iso" }`',
    );
    fail(
      "ambiguous-time",
      "Nothing says that these numbers are weeks or months.",
      placeOf(column),
      suggestion,
    );
  }
  const turn = turnOfYear(numbers) ?? Infinity;
  const dated = numbers.map((number, code) =>
    number === undefined
      ? texts[code]
      : `${year + Number(code >= turn)}-${isMonthly ? "" : "W"}${number}`,
  );
  return { texts: dated, codes };
}

export function warnAboutSeason({ columns, placeOf }: Table, column: number): Problem[] {
  const { texts, codes } = columns[column];
  const turn = turnOfYear(texts.map(numberOf));
  if (turn === undefined) return [];
  const message = `The times begin again at \`${texts[turn]}\`, and are put in the order of their numbers.`;
  const suggestion = inFile(
    "If they pass into a new year, give the year of the first.",
    "`read = { year = 2020 }`",
  );
  return [warning("doubtful-times", message, placeOf(column, codes.indexOf(turn)), suggestion)];
}
