import type { Command } from "commander";
import { AND, findTimeKey, findUnitColumn } from "../../../input/data/long/keys.ts";
import { toLongRows } from "../../../input/data/long/rows.ts";
import {
  describeLayout,
  failNoValues,
  findRoles,
  readableValues,
  type Roles,
} from "../../../input/data/outline.ts";
import { prepareCovariates } from "../../../input/data/prepare/covariates.ts";
import { sortUnits } from "../../../input/data/prepare/units.ts";
import { cellsOf } from "../../../input/data/panel.ts";
import { inLongForm, readObservations, readTable } from "../../../input/data/read-table.ts";
import { withFilters } from "../../../input/data/reading.ts";
import { describeSteps, type Step } from "../../../input/data/steps.ts";
import { findColumn, requireColumn, type Table } from "../../../input/data/table.ts";
import { dateOf } from "../../../input/data/time.ts";
import type { Cells } from "../../../presentation/exports/sheets.ts";
import type { Problem } from "../../../common/problem.ts";
import { countOf, listNames } from "../../../common/wording.ts";
import {
  addFilterOptions,
  addJsonOption,
  addReadOption,
  addUnitsOption,
  type DataFlags,
  nameList,
} from "../options.ts";
import { printNews, printProblems, printSheet } from "../output.ts";

interface Flags extends DataFlags {
  unit?: string | false;
  time?: string;
  columns?: string[];
}

interface Understood {
  header: string[];
  rows: Iterable<Cells>;
  facts: string[];
  steps: Step[];
  problems: Problem[];
}

export function addData(program: Command): void {
  addUnitsOption(addFilterOptions(addReadOption(addJsonOption(program.command("data")))))
    .description("print a table as it was understood, as long-form CSV")
    .argument("<file>", "a table")
    .option(
      "--unit <column>",
      "the unit column, if it is not recognised; repeat it for several",
      (name: string, earlier?: string | boolean) =>
        typeof earlier === "string" ? earlier + AND + name : name,
    )
    .option("--no-unit", "there is no unit column")
    .option("--time <column>", 'the time column, or several such as "year + week"')
    .option("--columns <names>", "print only these values, with commas between", nameList)
    .action(async (file: string, flags: Flags) => {
      const laidOut = readTable(file, withFilters(flags.read, flags));
      const table = inLongForm(laidOut, flags, flags.columns?.[0] ?? "cases");
      // With no analysis to come, this is the only place to say why a key cannot be told.
      findUnitColumn(table, { given: flags.unit });
      findTimeKey(table, { given: flags.time, likely: "date" });
      const found = findRoles(table, flags, { time: "date" });
      const { values, warnings } = flags.columns
        ? {
            values: flags.columns.map((name) =>
              requireColumn(table, name, "which `--columns` names"),
            ),
            warnings: [],
          }
        : readableValues(table, found.values);
      if (values.length === 0) failNoValues(table, found);
      const roles = { ...found, values };
      const { header, rows, facts, steps, ...understood } = roles.time
        ? asSeries(table, roles, flags)
        : asRows(table, roles, flags);
      const problems = [...understood.problems, ...warnings];
      const named = flags.unit ? flags.unit.split(AND).map((name) => findColumn(table, name)) : [];
      const used = [roles.unit, ...named, ...(roles.time ?? []), ...roles.values];
      const unused = table.header.filter((heading, column) => heading && !used.includes(column));
      const read = [
        ...describeLayout(table),
        ...facts,
        ...(unused.length > 0 ? [`${listNames(unused)} not used`] : []),
      ];
      printProblems(problems);
      const prepared = steps.map(({ text }) => text);
      printNews([`${file}: ${read.join("; ")}.`, ...prepared].join("\n"));
      await printSheet(
        { header, rows: () => rows },
        flags.json
          ? {
              key: "rows",
              others: { read: [...read, ...prepared], steps, problems, columns: header },
            }
          : undefined,
      );
    });
}

function asSeries(table: Table, { values }: Roles, { unit, time, units }: Flags): Understood {
  const { panel, keys, timeForm, steps, warnings } = readObservations(table, {
    columns: values.map((column) => ({ name: table.header[column], isCount: false })),
    unit,
    time,
    units,
    timeUnit: "day",
    fallbackInterval: 1,
    guessesCounts: true,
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
    rows: panel.units.values().flatMap((unit) => {
      const cells = cellsOf(unit);
      return unit.times.map((at, n) => [unit.name, show(at), ...cells.map((column) => column[n])]);
    }),
    facts: [
      keys.unit === undefined
        ? "one series"
        : `${countOf(panel.units.length, "unit")} from \`${keys.unit}\``,
      `${timeForm} from \`${keys.time}\``,
    ],
    steps,
    problems: warnings,
  };
}

/** Constants, parameters or the points of a profile. */
function asRows(table: Table, { unit, values }: Roles, flags: Flags): Understood {
  const offers = values.map((index) => ({ name: table.header[index], index, claim: 0 }));
  const long = prepareCovariates({ ...sortUnits(toLongRows(table, flags, values)), offers }, false);
  const { units, readerOf } = long;
  const readers = values.map((column) => readerOf(column));
  const named = (name: string): string[] => (unit === undefined ? [] : [name]);
  return {
    header: [...named("unit"), ...values.map((column) => table.header[column])],
    rows: units.flatMap(({ name, rows }) =>
      rows.map((row) => [...named(name), ...readers.map((read) => read(row))]),
    ),
    facts: ["no column of times"],
    steps: describeSteps(table.reading, long.effects),
    problems: table.warnings,
  };
}
