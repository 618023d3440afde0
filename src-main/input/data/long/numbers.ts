/** A column's numbers. Whether a point or a comma marks decimals is decided by the whole column. */

import { parseDate } from "../../language/dates.ts";
import { error, ProblemError } from "../../../common/problem.ts";
import { isBlank, isMissing, isNumeral, isWithheld, parseNumber, parseWritten } from "../cells.ts";
import { mayBeRange, parseRange, valueWithin } from "../ranges.ts";
import { askWhich, DECIMALS, withChoices } from "../reading.ts";
import type { Column, Table } from "../table.ts";

type Decimal = (typeof DECIMALS)[number];

/** Enough distinct cells to tell numbers from words. A stray word is then an error with a place. */
const SAMPLED = 500;

export function holdsNumbers({ columns, reading }: Table, column: number): boolean {
  const known = columns[column].texts
    .slice(0, SAMPLED)
    .filter((text) => !isMissing(text) && !reading.missing?.includes(text));
  return known.length === 0 || known.some((text) => isNumeral(text) || isWithheld(text));
}

/** The mark that the cells which can be read only one way favour. */
function favoured(columns: Column[]): Decimal | undefined {
  let lead = 0;
  for (const text of columns.values().flatMap(({ texts }) => texts)) {
    if (!/[.,]/.test(text)) continue;
    lead +=
      Number(parseWritten(text, "point") !== undefined) -
      Number(parseWritten(text, "comma") !== undefined);
  }
  return lead === 0 ? undefined : lead > 0 ? "point" : "comma";
}

/** Gives a row's number, or null for a missing value. A cell is faulted only if it is read. */
export type NumberReader = (row: number) => number | null;

/** Asks how far a value may lie below or above the one that is read, which is 0 unless it is a range. */
export type Leeway = "below" | "above";

/** What a column that may hold ranges is of. */
export type Ranged = "counts" | "values";

export function numberReader(
  table: Table,
  column: number,
  ranged?: Ranged,
  leeway?: Leeway,
): NumberReader {
  const { texts, codes } = table.columns[column];
  const { reading, delimiter } = table;
  const own = reading.decimal ?? favoured([table.columns[column]]);
  let ofTable: [Decimal | undefined] | undefined;

  // With commas between cells, 1.234 is a decimal, and so "1,234" is a thousand unless larger numbers say otherwise.
  let hasOtherThousands: boolean | undefined;
  const isUsual = (text: string): boolean =>
    delimiter === "," &&
    (text.includes(".") ||
      !(hasOtherThousands ??= texts.some((other) => /\d(\d|[\s'’])\d{3}|^\d{4}/.test(other))));

  const parse = (text: string, row: number): number | null => {
    if (reading.missing?.includes(text)) return null;
    if (isMissing(text)) return reading.blank === "zero" && isBlank(text) ? 0 : null;
    const [point, comma] = DECIMALS.map((mark) => parseWritten(text, mark));
    if (point !== undefined && point === comma) return point;
    if (point === undefined && comma === undefined) return failText(table, column, row, text);
    const decimal =
      own ?? (ofTable ??= [favoured(table.columns)])[0] ?? (isUsual(text) ? "point" : undefined);
    const value = decimal && { point, comma }[decimal];
    if (value !== undefined) return value;
    const message =
      point === undefined || comma === undefined
        ? `\`${text}\` has a decimal ${point === undefined ? "comma" : "point"}, unlike other numbers under \`${table.header[column]}\`.`
        : `\`${text}\` could be ${point} or ${comma}.`;
    return askWhich("bad-number", message, table.placeOf(column, row), "decimal", [
      ["A comma marks decimals", "comma"],
      ["A point marks decimals", "point"],
    ]);
  };

  // Agencies that suppress small counts may still show their zeros.
  const least =
    ranged === "counts"
      ? Number(texts.some((text) => parseWritten(text, "point") === 0))
      : undefined;
  const parseAny = (text: string, row: number): number | null => {
    const isRange = ranged && !reading.missing?.includes(text);
    const bounds = isRange
      ? parseRange(text, (end) => parse(end.trim(), row) ?? NaN, least)
      : undefined;
    if (!bounds) return leeway ? 0 : parse(text, row);
    const value = valueWithin(bounds, ranged === "counts");
    if (!leeway) return value;
    return leeway === "below"
      ? value - (bounds.low ?? -Infinity)
      : (bounds.high ?? Infinity) - value;
  };

  // A program may write the code 999 as 999.0.
  const missingNumbers = new Set<unknown>(reading.missing?.map(parseNumber));
  const values = new Array<number | null | undefined>(texts.length);
  return (row) => {
    const code = codes[row];
    if (values[code] === undefined) {
      const value = parseAny(texts[code], row);
      values[code] =
        missingNumbers.has(value) && !mayBeRange(texts[code]) && !leeway ? null : value;
    }
    return values[code];
  };
}

function failText(table: Table, column: number, row: number, text: string): never {
  const problem = error(
    "bad-number",
    `\`${text.slice(0, 100)}\` under \`${table.header[column]}\` is not a number.`,
    table.placeOf(column, row),
    parseDate(text) === undefined
      ? `${mayBeRange(text) ? "A range can stand only for an observation, and not in a running total, a `multinomial` or `loglik +=`. " : ""}Correct it, or have it read as a missing value.`
      : "For something that begins on a date in each unit, give a covariate that steps from 0 to 1 on that date.",
  );
  const missing = [...(table.reading.missing ?? []), text];
  throw new ProblemError([
    withChoices(problem, "missing", [[`Read ${text.slice(0, 20)} as missing`, missing]]),
  ]);
}
