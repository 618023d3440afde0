import { error, fail, ProblemError } from "../../../common/problem.ts";
import { countOf, inFile, suggest } from "../../../common/wording.ts";
import { isDate } from "../dates.ts";
import { weekLabelled } from "../headings.ts";
import { checkLimit } from "../limits.ts";
import { AND } from "../long/keys.ts";
import { holdsNumbers } from "../long/numbers.ts";
import type { LongRows, TimedRows, UnitRows } from "../long/rows.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { originalOf } from "../panel.ts";
import { filterWith, offering } from "../reading.ts";
import { cellAt } from "../table.ts";

const NATURAL_ORDER = new Intl.Collator("en", { numeric: true });

/** By name, so that results do not depend on the order of the rows. Each must have one. */
export function sortUnits<Rows extends LongRows>(long: Rows): Rows {
  const { table, unitColumn, units } = long;
  if (unitColumn === undefined) return long;
  checkLimit("units", units.length, table.placeOf(unitColumn));
  const unnamed = units.find(({ name }) => /^(#n\/a|[\s.,;:_?*]*)$/i.test(name));
  if (unnamed) failUnnamed(long, unitColumn, unnamed);
  const compare = (a: string, b: string): number => NATURAL_ORDER.compare(a, b) || (a < b ? -1 : 1);
  return { ...long, units: units.toSorted((a, b) => compare(a.name, b.name)) };
}

function failUnnamed({ table }: LongRows, column: number, { name, rows }: UnitRows): never {
  const { header, reading } = table;
  const message = name ? `\`${name}\` is not a unit's name.` : "This row has no unit.";
  // A province may be blank where a country has none.
  const others = [...header.keys()].filter(
    (other) =>
      other !== column &&
      header[other] &&
      !holdsNumbers(table, other) &&
      !isDate(cellAt(table, rows[0], other)) &&
      weekLabelled(cellAt(table, rows[0], other)) === undefined &&
      !name &&
      !table.columns[other].texts.includes(""),
  );
  const choices = [
    ...others.slice(0, reading.count ? 0 : 1).map((other) => ({
      label: `Name units by ${header[other]} too`,
      read: {},
      data: { unit: [header[column], header[other]].join(AND) },
    })),
    {
      label: `Leave out ${rows.length > 1 ? `the ${countOf(rows.length, "row")}` : "the row"}`,
      read: { except: filterWith(reading.except, header[column], [name]) },
    },
  ];
  const suggestion = "Name the unit on every row, or leave such rows out.";
  throw new ProblemError([
    offering(error("missing-unit", message, table.placeOf(column, rows[0]), suggestion), choices),
  ]);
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
    const rows = byName.get(unit) ?? byName.get(originalOf(unit));
    if (rows) return rows;
    // A spreadsheet drops the zeros of 01001, and R turns spaces in headings into points.
    const bare = (name: string): string => name.toLowerCase().replace(/^0+|[^\p{L}\p{N}]/gu, "");
    const alike = units.find(({ name }) => bare(name) === bare(unit));
    const otherwise = inFile("Add it, or leave the unit out.", "`units`, under `[data]`");
    return fail(
      "unknown-unit",
      `This table has nothing for the unit \`${unit}\`.`,
      table.placeOf(unitColumn, alike && long.originOf(alike.rows[0])),
      alike ? `Did you mean \`${alike.name}\`?` : suggest(unit, byName.keys(), otherwise),
    );
  };
}
