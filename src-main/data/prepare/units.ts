import { fail } from "../../problems/problem.ts";
import { inFile, suggest } from "../../problems/wording.ts";
import { checkLimit } from "../limits.ts";
import type { LongRows, TimedRows } from "../long/rows.ts";
import type { ObservationOptions } from "../long/wanted.ts";

const NATURAL_ORDER = new Intl.Collator("en", { numeric: true });

/** By name, so that results do not depend on the order of the rows. Each must have one. */
export function sortUnits<Rows extends LongRows>(long: Rows): Rows {
  const { table, unitColumn, units } = long;
  if (unitColumn === undefined) return long;
  checkLimit("units", units.length, table.placeOf(unitColumn));
  const unnamed = units.find(({ name }) => name === "");
  if (unnamed) {
    const place = table.placeOf(unitColumn, unnamed.rows[0]);
    fail("missing-unit", "This row has no unit.", place, "Name the unit on every row.");
  }
  const compare = (a: string, b: string): number => NATURAL_ORDER.compare(a, b) || (a < b ? -1 : 1);
  return { ...long, units: units.toSorted((a, b) => compare(a.name, b.name)) };
}

export function chooseUnits(long: TimedRows, { units, placeOf }: ObservationOptions): TimedRows {
  if (!units) return long;
  const wanted = new Set(units.map((name) => name.normalize()));
  const known = new Set(long.units.map(({ name }) => name));
  for (const name of wanted.values().filter((name) => !known.has(name))) {
    const message = `The data has no unit \`${name}\`.`;
    fail("unknown-unit", message, placeOf("units"), suggest(name, known));
  }
  return { ...long, units: long.units.filter(({ name }) => wanted.has(name)) };
}

/** Finds the rows for a unit of the data. In a table with no unit column, that is all of them. */
export function unitFinder(long: LongRows): (unit: string) => number[] {
  const { table, unitColumn, units } = sortUnits(long);
  if (unitColumn === undefined) return () => units[0].rows;
  const byName = new Map(units.map(({ name, rows }) => [name, rows]));
  return (unit) => {
    const rows = byName.get(unit);
    if (rows) return rows;
    // A spreadsheet drops the zeros of 01001, and R turns spaces in headings into points.
    const bare = (name: string): string => name.toLowerCase().replace(/^0+|[^\p{L}\p{N}]/gu, "");
    const alike = units.find(({ name }) => bare(name) === bare(unit));
    const otherwise = inFile("Add it, or leave the unit out.", "`units`, under `[data]`");
    return fail(
      "unknown-unit",
      `This table has nothing for the unit \`${unit}\`.`,
      table.placeOf(unitColumn, alike?.rows[0]),
      alike ? `Did you mean \`${alike.name}\`?` : suggest(unit, byName.keys(), otherwise),
    );
  };
}
