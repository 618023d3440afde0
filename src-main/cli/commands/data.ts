import type { Command } from "commander";
import { findTimeKey, findUnitColumn } from "../../data/long/keys.ts";
import { toLongRows } from "../../data/long/rows.ts";
import { describeLayout, findRoles, type Roles } from "../../data/outline.ts";
import { sortUnits } from "../../data/prepare/units.ts";
import { inLongForm, readObservations, readTable } from "../../data/read-table.ts";
import type { Table } from "../../data/table.ts";
import { dateOf } from "../../data/time.ts";
import type { Cells } from "../../exports/sheets.ts";
import { fail, type Problem } from "../../problems/problem.ts";
import { countOf, listNames } from "../../problems/wording.ts";
import { addJsonOption, addReadOption, addUnitsOption, type DataFlags } from "../options.ts";
import { printNews, printProblems, printSheet } from "../output.ts";

interface Flags extends DataFlags {
  unit?: string | false;
  time?: string;
}

interface Understood {
  header: string[];
  rows: Iterable<Cells>;
  facts: string[];
  problems: Problem[];
}

export function addData(program: Command): void {
  addUnitsOption(addReadOption(addJsonOption(program.command("data"))))
    .description("print a table as it was understood, as long-form CSV")
    .argument("<file>", "a table, as text or xlsx")
    .option("--unit <column>", "the unit column, if it is not recognised")
    .option("--no-unit", "there is no unit column")
    .option("--time <column>", 'the time column, or several such as "year + week"')
    .action(async (file: string, flags: Flags) => {
      const table = inLongForm(readTable(file, flags.read), flags, "cases");
      // With no analysis to come, this is the only place to say why a key cannot be told.
      findUnitColumn(table, { given: flags.unit });
      findTimeKey(table, { given: flags.time, likely: "date" });
      const roles = findRoles(table, flags, { time: "date" });
      if (roles.values.length === 0) {
        fail(
          "missing-column",
          "No column holds numbers.",
          { file },
          "Check that the file has a header.",
        );
      }
      const { header, rows, facts, problems } = roles.time
        ? asSeries(table, roles, flags)
        : asRows(table, roles, flags);
      const used = [roles.unit, ...(roles.time ?? []), ...roles.values];
      const unused = table.header.filter((heading, column) => heading && !used.includes(column));
      const read = [
        ...describeLayout(table),
        ...facts,
        ...(unused.length > 0 ? [`${listNames(unused)} not used`] : []),
      ];
      printProblems(problems);
      printNews(`${file}: ${read.join("; ")}.`);
      await printSheet(
        { header, rows: () => rows },
        flags.json ? { key: "rows", others: { read, problems, columns: header } } : undefined,
      );
    });
}

function asSeries(table: Table, { values }: Roles, { unit, time, units }: Flags): Understood {
  const { panel, keys, timeForm, warnings } = readObservations(table, {
    columns: values.map((column) => ({ name: table.header[column], isCount: false })),
    unit,
    time,
    units,
    timeUnit: "day",
    fallbackInterval: 1,
    placeOf: () => ({ file: table.file }),
  });
  const { calendar } = panel;
  const dates = new Map<number, string | null>();
  const show = (at: number): string | number => {
    if (calendar && !dates.has(at)) dates.set(at, dateOf(at, calendar));
    return dates.get(at) ?? at;
  };
  return {
    header: ["unit", calendar ? "date" : "time", ...panel.columns],
    rows: panel.units
      .values()
      .flatMap(({ name, times, observations }) =>
        times.map((at, n) => [name, show(at), ...observations.map((column) => column[n])]),
      ),
    facts: [
      keys.unit === undefined
        ? "one series"
        : `${countOf(panel.units.length, "unit")} from \`${keys.unit}\``,
      `${timeForm} from \`${keys.time}\``,
    ],
    problems: warnings,
  };
}

/** Constants, parameters or the points of a profile. */
function asRows(table: Table, { unit, values }: Roles, flags: Flags): Understood {
  const { units, readerOf } = sortUnits(toLongRows(table, flags, values));
  const readers = values.map(readerOf);
  const named = (name: string): string[] => (unit === undefined ? [] : [name]);
  return {
    header: [...named("unit"), ...values.map((column) => table.header[column])],
    rows: units.flatMap(({ name, rows }) =>
      rows.map((row) => [...named(name), ...readers.map((read) => read(row))]),
    ),
    facts: ["no column of times"],
    problems: table.warnings,
  };
}
