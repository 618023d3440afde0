/** Rows that can be read, but perhaps not as their author meant. */

import { type Problem, warning } from "../../problems/problem.ts";
import { countOf, formatNumber, inFile } from "../../problems/wording.ts";
import { sum } from "../../statistics/moments.ts";
import type { Keys } from "../long/keys.ts";
import type { TimedRows } from "../long/rows.ts";
import { isObservedAt, type Panel } from "../panel.ts";
import { findGaps } from "../prepare/gaps.ts";
import { withChoices } from "../reading.ts";
import { formatMoment } from "../time.ts";

/** `panel` was made from `long`, and has its units and rows in the same order. */
export function warnAboutRows(long: TimedRows, panel: Panel, keys: Keys): Problem[] {
  return [
    ...long.table.warnings,
    ...warnAboutUnitNames(long, panel),
    ...long.time.warnings,
    ...warnAboutGaps(long, panel),
    ...(keys.unit === undefined ? warnAboutUnitColumn(long) : []),
  ];
}

/** The unit whose first column is at each time the sum of two or more others'. */
function findSum({ columns, units }: Panel): string | undefined {
  if (columns.length === 0) return undefined;
  const totals = units.map(({ observations }) => sum(observations[0].map((value) => value ?? 0)));
  const all = sum(totals);
  const candidate = totals.findIndex((total) => 2 * total === all);
  if (candidate < 0 || totals.filter(Boolean).length < 3) return undefined;
  const excess = new Map<number, number>();
  for (const [u, { times, observations }] of units.entries()) {
    const sign = u === candidate ? 1 : -1;
    times.forEach((time, n) => {
      excess.set(time, (excess.get(time) ?? 0) + sign * (observations[0][n] ?? 0));
    });
  }
  return excess.size > 1 && excess.values().every((value) => value === 0)
    ? units[candidate].name
    : undefined;
}

function warnAboutUnitNames({ table, unitColumn, units }: TimedRows, panel: Panel): Problem[] {
  if (unitColumn === undefined) return [];
  const total = findSum(panel);
  const aboutFirst = (
    code: string,
    applies: (name: string) => boolean,
    remark: string,
    suggestion: string,
  ): Problem[] => {
    const unit = units.find(({ name }) => applies(name));
    if (!unit) return [];
    const place = table.placeOf(unitColumn, unit.rows[0]);
    return [warning(code, `The unit \`${unit.name}\` ${remark}.`, place, suggestion)];
  };
  const bare = (name: string): string => name.toLowerCase().replace(/^0+|\s/g, "");
  const alike = Map.groupBy(units, ({ name }) => bare(name));
  return [
    ...aboutFirst(
      "total-row",
      (name) => name === total || /^((grand )?total|sum)s?$/i.test(name),
      "looks like a sum of the others",
      "If it is, leave it out.",
    ),
    ...aboutFirst(
      "guessed-encoding",
      (name) => table.isEncodingGuessed && /\P{ASCII}/u.test(name),
      "was read as Windows-1252, since the file is not UTF-8",
      inFile(
        "If that name is wrong, choose the encoding.",
        '`read = { encoding = "windows-1250" }`',
      ),
    ),
    ...aboutFirst(
      "doubtful-units",
      (name) => alike.get(bare(name))?.length !== 1,
      "differs from another only in letter case, spaces or leading zeros",
      "If they are one unit, spell it one way.",
    ),
  ];
}

/** For an analysis that does not name it. */
function warnAboutUnitColumn({ table, unitColumn: column, missedUnit }: TimedRows): Problem[] {
  if (column === undefined) return missedUnit ? [missedUnit] : [];
  const { header, columns, size, placeOf } = table;
  const isRowNumber = size > 1 && columns[column].texts.length === size;
  if (!isRowNumber || header[column].toLowerCase() === "unit") return [];
  const message = `\`${header[column]}\` is taken as the unit, which makes each row a unit of its own.`;
  const suggestion = inFile(
    "Choose the unit column, or that there is none.",
    `\`unit = "${header[column]}"\` or \`unit = false\``,
  );
  return [warning("doubtful-units", message, placeOf(column), suggestion)];
}

function warnAboutGaps(long: TimedRows, panel: Panel): Problem[] {
  const { table, units, time: times } = long;
  if (table.reading.gaps) return [];
  // After a missing observation, the states are reset unseen.
  const gaps = findGaps(long).filter(
    ({ unit, before }) => panel.columns.length === 0 || isObservedAt(panel.units[unit], before),
  );
  if (gaps.length === 0) return [];
  const [{ unit, before, stampOf }] = gaps;
  const { name, rows } = units[unit];
  const time = times.isDate ? formatMoment(stampOf(1)) : formatNumber(stampOf(1), 8);
  const count = sum(gaps.map(({ missing }) => missing));
  const all = `${countOf(count, "row")} in ${countOf(new Set(gaps.map((gap) => gap.unit)).size, "unit")}`;
  const problem = warning(
    "missing-rows",
    `\`${name}\` has no row for ${time}${count > 1 ? `, the first of ${all} that are left out` : ""}. A state that resets will add such a period to the next.`,
    table.placeOf(times.key[0], rows[before]),
    "If each row counts one period, fill the others in as missing.",
  );
  return [
    withChoices(problem, "gaps", [
      ["Fill in as missing", "fill"],
      ["Leave them out", "keep"],
    ]),
  ];
}
