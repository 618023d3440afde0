/** Values that probably need a step of preparation. It is offered, and never taken unasked. */

import { type Problem, warning } from "../../../common/problem.ts";
import { countOf, listNames } from "../../../common/wording.ts";
import { sum } from "../../../common/moments.ts";
import { isBlank } from "../cells.ts";
import { namesUnit } from "../headings.ts";
import type { TimedRows } from "../long/rows.ts";
import { intervalsOf, type Panel } from "../panel.ts";
import { cumulativeColumns } from "../prepare/totals.ts";
import { offering, withChoices } from "../reading.ts";

/** Totals rise at least so often, and so many times for each fall after the first, and most end near their highest. */
const RUNNING = { rises: 4, perFall: 12, nearHighest: 0.9, ofUnits: 0.8 };

const COMMON_BLANKS = { least: 2, share: 0.05 };

/** What grows without being a count of cases. */
const STOCK = /^pop|population|^size$|^age$|^n$/i;

/** `panel` was made from `long`, and has its units and rows in the same order. */
export function warnAboutValues(long: TimedRows, panel: Panel): Problem[] {
  const { header, reading } = long.table;
  const counts = long.valueColumns.flatMap((column, index) => {
    const series = panel.units.map(({ observations }) =>
      observations[index].filter((value) => value !== null),
    );
    const isCount = series.every((values) => values.every(Number.isInteger));
    return isCount && !namesUnit(header[column]) && !STOCK.test(header[column])
      ? [{ column, index, series }]
      : [];
  });
  const totals = cumulativeColumns(long);
  const running = counts.filter(
    ({ series }) => reading.cumulative === undefined && !reading.count && isRunning(series),
  );
  const plain = counts.filter((own) => !totals.includes(own.column) && !running.includes(own));
  const fallen = counts.find(
    ({ column, series }) =>
      totals.includes(column) && series.some((values) => values.some((value) => value < 0)),
  );
  return [
    ...warnOfTotals(
      long,
      running.map(({ column }) => column),
    ),
    ...plain.flatMap(({ column, series }) => warnOfBlanks(long, column, series)).slice(0, 1),
    ...(fallen ? [warnOfFalls(long, panel, fallen.index)] : []),
  ];
}

function isRunning(series: number[][]): boolean {
  const steps = series.map(intervalsOf);
  const [rises, falls] = [1, -1].map((sign) =>
    sum(steps.map((own) => own.filter((step) => sign * step > 0).length)),
  );
  const moving = series.filter((_, u) => steps[u].some((step) => step !== 0));
  const high = moving.filter(
    (values) =>
      Number(values.at(-1)) >= RUNNING.nearHighest * values.reduce((a, b) => Math.max(a, b)),
  );
  return (
    rises >= Math.max(RUNNING.rises, RUNNING.perFall * (falls - 1)) &&
    high.length >= RUNNING.ofUnits * moving.length &&
    steps.some(({ length }) => length >= RUNNING.rises)
  );
}

function warnOfTotals({ table }: TimedRows, columns: number[]): Problem[] {
  if (columns.length === 0) return [];
  const names = columns.map((column) => table.header[column]);
  const problem = warning(
    "running-totals",
    `${listNames(names)} hardly ever ${names.length > 1 ? "fall" : "falls"}, as is so of running totals. As they stand, they would be taken for new cases.`,
    table.placeOf(columns[0]),
    "Say which they are.",
  );
  return [
    withChoices(problem, "cumulative", [
      ["Turn totals into new cases", names],
      ["They are new cases", false],
    ]),
  ];
}

function warnOfBlanks({ table }: TimedRows, column: number, series: number[][]): Problem[] {
  const { texts, codes } = table.columns[column];
  const isEmpty = texts.map(isBlank);
  if (table.reading.blank || !isEmpty.includes(true)) return [];
  const blanks = codes.filter((code) => isEmpty[code]).length;
  const hasCounts = series.some(({ length }) => length > 0);
  const hasZero = texts.some((text) => /^0+([.,]0*)?$/.test(text));
  if (
    hasZero ||
    !hasCounts ||
    blanks < Math.max(COMMON_BLANKS.least, COMMON_BLANKS.share * table.size)
  ) {
    return [];
  }
  const problem = warning(
    "blank-counts",
    `\`${table.header[column]}\` has ${countOf(blanks, "blank")} and never a 0, so a blank may mean no cases. They are read as missing.`,
    table.placeOf(
      column,
      codes.findIndex((code) => isEmpty[code]),
    ),
    "Say which they are.",
  );
  return [
    withChoices(problem, "blank", [
      ["Blanks are 0", "zero"],
      ["Blanks are missing", "missing"],
    ]),
  ];
}

function warnOfFalls(long: TimedRows, { units }: Panel, index: number): Problem {
  const [{ table }, column] = [long, long.valueColumns[index]];
  const falls = units.flatMap(({ observations }, u) =>
    observations[index].flatMap((value, n) =>
      value !== null && value < 0 ? [{ value, row: long.units[u].rows[n] }] : [],
    ),
  );
  const [{ value, row }] = falls;
  const message = `\`${table.header[column]}\` has ${countOf(falls.length, "negative count")}, where its total falls. The first is ${value}.`;
  return offerCorrections(
    warning("negative-counts", message, table.placeOf(column, long.originOf(row))),
    long,
    value,
  );
}

export function offerCorrections(
  problem: Problem,
  { table: { reading } }: TimedRows,
  value: number,
): Problem {
  const isCode = !reading.cumulative && /^-(9+|1)$/.test(String(value));
  const choices = [
    { label: "Take it from earlier counts", read: { negative: "earlier" } },
    { label: "Make it 0", read: { negative: "zero" } },
    { label: "Make it missing", read: { negative: "missing" } },
  ].filter(({ read }) => read.negative !== reading.negative);
  const asCode = {
    label: `Read ${value} as missing`,
    read: { missing: [...(reading.missing ?? []), String(value)] },
  };
  const suggestion =
    reading.negative === "earlier"
      ? "The unit's other counts are too few to take it from. Make it 0 or missing."
      : "A negative count is usually a correction. Take it out of the counts before it, which keeps the total, or make it 0 or missing.";
  return offering({ ...problem, suggestion }, [...choices, ...(isCode ? [asCode] : [])]);
}
