/** The steps of preparation, for a table of covariates. */

import { fail, type Problem, warning } from "../../../common/problem.ts";
import type { TimedRows } from "../long/rows.ts";
import type { CovariateRows } from "../long/wanted.ts";
import { placeOfHeader } from "../table.ts";
import { fillGapsEarly } from "./gaps.ts";
import { addIntoPeriods, countRows } from "./periods.ts";
import { repeatsIn } from "./repeats.ts";
import { sortTimes } from "./times.ts";
import { addParts, settleCorrections, takeIncrements } from "./totals.ts";
import { keepLatest } from "./versions.ts";

const STEPS = [
  keepLatest,
  countRows,
  takeIncrements,
  addParts,
  sortTimes,
  fillGapsEarly,
  addIntoPeriods,
  settleCorrections,
];

/**
 * In the observations' own table, what was said of the cases does not hold for a population beside them. There
 * a covariate is added up only over a unit's parts, and is a running total only if it is named as one.
 */
export function prepareCovariates(given: CovariateRows, isDataTable: boolean): CovariateRows {
  const { time, table, offers } = given;
  const { latest, cumulative, count, sum, per, negative, gaps } = table.reading;
  const asked = isDataTable
    ? {
        cumulative: Array.isArray(cumulative) && cumulative,
        count,
        sum,
        per: count === undefined ? undefined : per,
        negative: undefined,
        gaps: undefined,
      }
    : { cumulative, count, sum, per, negative, gaps: gaps === "zero" ? gaps : undefined };
  if (offers.length === 0 || ![latest, ...Object.values(asked)].some(Boolean)) return given;
  if (!time && !isDataTable && (per ?? cumulative)) {
    const message = `This table has no column of times, so ${per ? `it cannot be added up by ${per}` : "it holds no running totals"}.`;
    fail("missing-column", message, placeOfHeader(table), "Choose its time column.");
  }
  // With no times, all of a unit's rows are parts of one value.
  const constant = { key: [], isDate: false, at: () => 0, form: "", warnings: [] };
  const timed: TimedRows = {
    ...given,
    time: time ?? constant,
    table: { ...table, reading: { ...table.reading, ...asked, repeats: false } },
  };
  if (!time && !sum && !count && !latest) return given;
  const prepared = STEPS.reduce((rows, step) => step(rows), timed);
  const warnings = [...table.warnings, ...(sum ? warnOfRepeated(timed) : [])];
  return {
    ...prepared,
    table: { ...table, warnings },
    time: time && prepared.time,
    offers,
    addsUp: given.addsUp,
  };
}

/** A whole unit's population may be repeated on the row of each of its parts. */
function warnOfRepeated(long: TimedRows): Problem[] {
  const { table, units, valueColumns } = long;
  const repeats = repeatsIn(
    long,
    units.map(({ rows }) => rows),
  );
  return valueColumns.flatMap((column) => {
    const { codes } = table.columns[column];
    if (
      repeats.length === 0 ||
      repeats.some((rows) => rows.some((row) => codes[row] !== codes[rows[0]]))
    ) {
      return [];
    }
    const message = `\`${table.header[column]}\` is the same on all the rows that are added up, and is added up too.`;
    return warning(
      "summed-covariate",
      message,
      table.placeOf(column),
      "If it is already the whole unit's, give it in a table of its own.",
    );
  });
}
