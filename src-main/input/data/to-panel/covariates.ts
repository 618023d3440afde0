import {
  error,
  fail,
  type Place,
  type Problem,
  ProblemError,
  warning,
} from "../../../common/problem.ts";
import { countOf, inFile, listNames, suggest } from "../../../common/wording.ts";
import { sum } from "../../../common/moments.ts";
import { bareName } from "../cells.ts";
import { partNamed } from "../headings.ts";
import { describeForms, seriesFinder } from "../long/members.ts";
import type { NumberReader } from "../long/numbers.ts";
import type { UnitRows } from "../long/rows.ts";
import type { CovariateRows, Offer, WantedCovariate } from "../long/wanted.ts";
import { intervalsOf, type Panel, type Series, type Unit } from "../panel.ts";
import { inTimeOrder } from "../prepare/times.ts";
import { unitFinder } from "../prepare/units.ts";
import { filterWith, offering, withChoices } from "../reading.ts";
import { addPeriods, decimalYearToDay, type Period, toDay, toTime } from "../time.ts";
import { failToAgree } from "./members.ts";
import type { Observations } from "./observations.ts";

interface Source extends CovariateRows, Offer {
  read: () => NumberReader;
  /** Those of the covariate's own members. */
  series: () => UnitRows[];
}

type Joinable = Pick<
  Observations,
  "file" | "panel" | "isOwnTable" | "isByPeriod" | "unmarked" | "warnings"
>;

const NEAR_PERIODS = 15;

/** The observations, with each of `wanted` read from whichever table has it. */
export function joinCovariates<Given extends Joinable>(
  observations: Given,
  wanted: WantedCovariate[],
  sources: CovariateRows[],
  place: Place,
): Given {
  const { panel, file } = observations;
  const covariates: Panel["covariates"] = [];
  const units = panel.units.map((unit): Unit => ({ ...unit, covariates: [] }));
  const marks: Problem[] = [];
  const checked = new Set<Source["table"]>();
  let isBesideDates = false;
  const offered = Map.groupBy(sources.flatMap(sourcesIn), ({ name }) => name);
  for (const covariate of wanted) {
    const { name } = covariate;
    const source = chooseSource(covariate, offered.get(name) ?? [], sources, place);
    // Values on the observations' own rows stay with them.
    const isOnRows =
      observations.isOwnTable(source.table) &&
      (!observations.isByPeriod || source.table.reading.count !== undefined);
    if (!checked.has(source.table) && !observations.isOwnTable(source.table)) {
      refuseNearUnits(source, panel);
    }
    checked.add(source.table);
    const series = readSeries(source, panel, isOnRows ? panel.calendar?.period : undefined);
    if (!isOnRows && source.time?.isDate) {
      marks.push(...warnOfMark(observations, name, series));
      isBesideDates = true;
    }
    // A population that is repeated on each row of cases holds before the first row too.
    const isRepeated =
      source.table.file === file &&
      series.every(({ values }) => values.every((value) => value === values[0]));
    covariates.push({ name, interpolate: source.interpolate ?? "linear" });
    series.forEach((own, u) =>
      units[u].covariates.push(isRepeated ? { values: [own.values[0]] } : own),
    );
  }
  const ofTables = sources.flatMap(({ table, time, missedUnit }) => [
    // A wide table that has the data's units as its headings was read rightly.
    ...table.warnings.filter(({ code }) => code !== "wide-table"),
    ...(time?.warnings ?? []),
    ...(missedUnit ? [missedUnit] : []),
  ]);
  const warnings = [...observations.warnings, ...ofTables, ...marks.slice(0, 1)];
  return { ...observations, panel: { ...panel, covariates, units }, warnings, isBesideDates };
}

/** Rows for other units are passed over, which must not befall a slip for one of these. */
function refuseNearUnits({ table, unitColumn, units, originOf }: Source, panel: Panel): void {
  const given = new Set(units.map(({ name }) => name));
  const wanted = new Set(panel.units.map(({ name }) => name));
  const alike = Map.groupBy(wanted.intersection(given), bareName);
  const slip = units.find(({ name }) => !wanted.has(name) && alike.has(bareName(name)));
  if (unitColumn === undefined || !slip) return;
  const problem = error(
    "unknown-unit",
    `\`${slip.name}\` is spelt almost as the unit ${listNames(alike.get(bareName(slip.name)) ?? [], "or")}.`,
    table.placeOf(unitColumn, originOf(slip.rows[0])),
    "Correct it, or leave its rows out if it is another unit.",
  );
  const except = filterWith(table.reading.except, table.header[unitColumn], [slip.name]);
  throw new ProblemError([withChoices(problem, "except", [["It is another unit", except]])]);
}

/** A shift of one period matters beside a covariate that changes within a few of them. */
function warnOfMark(
  { unmarked, panel: { calendar } }: Joinable,
  name: string,
  series: Series[],
): Problem[] {
  if (!unmarked || !calendar) return [];
  const days = [...new Set(series)].flatMap(({ times = [], values }) =>
    new Set(values).size > 1 ? intervalsOf(times.map((time) => toDay(time, calendar))) : [],
  );
  if (!days.some((length) => length <= NEAR_PERIODS * unmarked.days)) return [];
  const problem = warning(
    "dates-mark",
    `Each count is taken as ending on its date. If the dates are first days, the counts are ${countOf(Math.round(unmarked.days), "day")} too early against \`${name}\`.`,
    unmarked.place,
    "Say which end of its period a date names.",
  );
  return [
    offering(problem, [
      { label: "Dates start their period", read: {}, data: { dates_mark: "start" } },
      { label: "Dates end it", read: {}, data: { dates_mark: "end" } },
    ]),
  ];
}

function sourcesIn(rows: CovariateRows): Source[] {
  const find = seriesFinder(rows);
  const readers = new Map<number, NumberReader>();
  return rows.offers.map((offer) => ({
    ...offer,
    ...rows,
    read() {
      const reader = readers.get(offer.index) ?? rows.readerOf(offer.index);
      readers.set(offer.index, reader);
      return reader;
    },
    series: () => find(offer.members).map((place) => rows.units[place]),
  }));
}

function chooseSource(
  { name, element }: WantedCovariate,
  offered: Source[],
  sources: CovariateRows[],
  place: Place,
): Source {
  const holders = offered.filter(({ claim }) => offered.every((other) => other.claim <= claim));
  if (holders.length === 0 && element) {
    const [first, second] = element.groups;
    const written =
      element.groups.length === 2
        ? `\`matrix = "${element.array}"\` reads a table of ${first.members.length} by ${second.members.length} numbers`
        : `\`groups = { ${first.name} = "…" }\` names another column of members`;
    fail(
      "missing-covariate",
      `No table has the covariate \`${name}\`.`,
      place,
      inFile(describeForms(element), written),
    );
  }
  if (holders.length === 0) {
    const headings = sources.flatMap(({ table }) => table.header.filter(Boolean));
    const otherwise =
      sources.length === 0
        ? "Add a `[[covariates]]` section whose `file` has that column. It may be the data file."
        : inFile(
            `Add a table that has it, or choose from ${listNames(headings, "or")}.`,
            `\`${name} = { column = "…" }\`, under \`[[covariates]]\``,
          );
    const suggestion = suggest(name, headings, otherwise);
    fail("missing-covariate", `No table has the covariate \`${name}\`.`, place, suggestion);
  }
  if (holders.length > 1) {
    const message = `The covariate \`${name}\` is in both ${holders[0].table.file} and ${holders[1].table.file}.`;
    const suggestion = `List it under just one of them, as \`${element?.array ?? name} = {}\`.`;
    fail("ambiguous-column", message, place, suggestion);
  }
  return holders[0];
}

/** For each of the panel's units. With a `period`, its dates are that much later. */
function readSeries(source: Source, panel: Panel, period?: Period): Series[] {
  const { table, unitColumn, time, name, index: column, shift = 0, originOf } = source;
  const readValue = source.read();
  const valuesOf = (rows: number[]): number[] => rows.flatMap((row) => readValue(row) ?? []);
  const read = (given: number[], owner: string): Series => {
    const known = given.filter((row) => readValue(row) !== null);
    if (known.length === 0) {
      fail(
        "missing-covariate",
        `\`${name}\` is missing on every row${owner}.`,
        table.placeOf(column, originOf(given[0])),
        "Give at least one value.",
      );
    }
    if (!time) {
      if (known.length === 1) return { values: valuesOf(known) };
      const message = `This is a second value of \`${name}\`${owner}, in a table with no column of times.`;
      const suggestion = inFile(
        "Choose its unit and time columns.",
        "`unit` and `time`, under `[[covariates]]`",
      );
      fail("duplicate-time", message, table.placeOf(column, originOf(known[1])), suggestion);
    }
    const rows = inTimeOrder(
      { ...source, time },
      known,
      (a, b) => table.reading.repeats === true && readValue(a) === readValue(b),
    );
    // Calendar years are not on the scale of a model that counts days or weeks from its first date.
    const isYearly =
      !time.isDate &&
      partNamed(table.header[time.key[0]]) === "year" &&
      time.at(rows[0]) >= 1000 &&
      panel.calendar !== undefined &&
      panel.calendar.unit !== "year";
    const place = table.placeOf(time.key[0], originOf(rows[0]));
    const times = rows.map((row) => {
      const value = isYearly ? decimalYearToDay(time.at(row)) : addPeriods(time.at(row), period, 1);
      return toTime({ isDate: isYearly || time.isDate, value }, panel.calendar, place) + shift;
    });
    return { times, values: valuesOf(rows) };
  };

  /** Of several members' series, where the covariate has no members. */
  const readAll = (parts: UnitRows[], owner: string): Series => {
    const known = parts.length > 1 ? parts.filter(({ rows }) => valuesOf(rows).length > 0) : [];
    if (known.length < 2) return read((known.at(0) ?? parts[0]).rows, owner);
    const all = known.map(({ rows }) => read(rows, owner));
    const times =
      all[0].times && [...new Set(all.flatMap((one) => one.times ?? []))].sort((a, b) => a - b);
    const lookups = all.map(
      (one) => new Map(one.values.map((value, n) => [one.times?.[n], value])),
    );
    const values = (times ?? [undefined]).map((when) => {
      const given = lookups.flatMap((lookup) => lookup.get(when) ?? []);
      if (source.addsUp ?? table.reading.sum) return sum(given);
      return given.every((value) => value === given[0])
        ? given[0]
        : failToAgree(source, column, known[0].rows[0], given);
    });
    return { ...(times && { times }), values };
  };

  const series = source.series();
  if (series.length === 0) {
    fail(
      "missing-covariate",
      `No row gives \`${name}\`.`,
      table.placeOf(column),
      "Add a row for that member.",
    );
  }
  if (unitColumn === undefined) {
    return new Array<Series>(panel.units.length).fill(readAll(series, ""));
  }
  const rowsOf = unitFinder({ ...source, units: series });
  const byUnit = Map.groupBy(series, (one) => one.name);
  return panel.units.map(({ name: unit }) =>
    readAll(byUnit.get(unit) ?? [{ name: unit, rows: rowsOf(unit) }], ` for \`${unit}\``),
  );
}
