/** A forecast as the file that a hub takes. */

import { fail, type Problem, warning } from "../../common/problem.ts";
import { listNames, suggest } from "../../common/wording.ts";
import { AS_FITTED } from "../../input/analysis/scenarios.ts";
import { addPeriods, formatDay, parseDate } from "../../input/data/time.ts";
import type { Forecast } from "../../methods/prediction/forecast.ts";
import { type Choices, type HubTask, readHubTasks } from "./hub-tasks.ts";
import type { Cells, Sheet } from "./sheets.ts";

export interface HubRequest {
  tasks: { file: string; text: string };
  /** The team's name and the model's, with a hyphen between. */
  modelId: string;
  target?: string;
  referenceDate?: string;
  series?: string;
}

export interface Submission {
  forecast: Forecast;
  /** The observed series, without the members of arrays. */
  series: string[];
  /** What the forecast's periods are called. */
  period: string;
  /** The last day of the period that ends at a time. Undefined if times are not dates. */
  endOf?: (time: number) => number;
}

const STEPS: Partial<Record<string, { days: number } | { months: number }>> = {
  day: { days: 1 },
  week: { days: 7 },
  month: { months: 1 },
};

function refuse(message: string, suggestion?: string): never {
  return fail("bad-hub", message, {}, suggestion);
}

export function hubFile(
  { tasks, modelId, target, referenceDate, series: named }: HubRequest,
  { forecast, series, period, endOf }: Submission,
): { name: string; sheet: Sheet; problems: Problem[] } {
  if (!/^[A-Za-z0-9_+]+-[A-Za-z0-9_+]+$/.test(modelId)) {
    refuse(
      `\`${modelId}\` is not a model's id.`,
      "Give the team and the model with one hyphen, as in `MyTeam-panelfit`.",
    );
  }
  if (!endOf) refuse("A hub needs dates, and the data's times are numbers.");
  const name = named ?? (series.length === 1 ? series[0] : "");
  if (!series.includes(name)) {
    refuse(
      `The forecast is of ${listNames(series)}.`,
      suggest(name, series, "Say which series the hub is to get."),
    );
  }
  const rounds = readHubTasks(tasks, target);
  const { time_unit: unit = "" } = rounds[0].target;
  const step = STEPS[unit];
  if (!step || unit !== period) {
    refuse(
      `The hub takes totals by ${unit}, and this forecast is by ${period}.`,
      `Forecast again, by ${unit}.`,
    );
  }
  const ahead = forecast.forecast.filter((row) => row.name === name && row.horizon > 0);
  const horizonsOf = ({ ids }: HubTask): number[] =>
    "horizon" in ids ? ids.horizon.allowed.map(Number) : [1];
  // The first period that is forecast is the hub's first that is not past.
  const first = ahead.reduce((least, { time }) => Math.min(least, endOf(time)), Infinity);
  const date =
    referenceDate ??
    formatDay(addPeriods(first, step, -Math.min(...horizonsOf(rounds[0]).filter((h) => h >= 0))));
  const task =
    rounds.find(({ dates }) => dates.includes(date)) ??
    refuse(
      `The hub has no round on ${date}.`,
      `Give one of its reference dates, such as ${nearestTo(
        date,
        rounds.flatMap(({ dates }) => dates),
      )}. Its periods must end on the days that yours do.`,
    );
  const { ids, quantile } = task;
  const horizons = new Map(
    horizonsOf(task).map((h) => [addPeriods(Number(parseDate(date)), step, h), h]),
  );
  const units = [...new Set(ahead.flatMap((row) => row.unit ?? []))];
  const locations = locationsOf(units, "location" in ids ? ids.location : undefined);
  const scenarios = "scenario_id" in ids ? ids.scenario_id.allowed : [AS_FITTED];
  const rows = ahead.flatMap(({ scenario, unit, time, quantiles }) => {
    const [horizon, location, end] = [
      horizons.get(endOf(time)),
      locations.get(unit),
      formatDay(endOf(time)),
    ];
    if (horizon === undefined || location === undefined || !scenarios.includes(scenario)) return [];
    const known: Partial<Record<string, Cells[number]>> = {
      ...{ horizon, location, scenario_id: scenario, target_end_date: end, target_date: end },
      ...task.target.target_keys,
      ...(task.dateColumn && { [task.dateColumn]: date }),
    };
    const keys = Object.entries(ids).map(
      ([column, choices]) => known[column] ?? onlyValue(column, choices),
    );
    const isTaken = Object.values(ids).every(
      ({ allowed }, n) => allowed.length === 0 || allowed.includes(keys[n] ?? NaN),
    );
    return isTaken ? [{ keys, quantiles }] : [];
  });
  if (rows.length === 0) {
    refuse(
      `None of the forecast's periods and scenarios is asked for in the round of ${date}.`,
      "Check the reference date, and the day on which the periods end.",
    );
  }
  for (const [n, [column, { required }]] of Object.entries(ids).entries()) {
    const given = new Set(rows.map(({ keys }) => keys[n]));
    const lacking = required.filter((value) => !given.has(value)).map(String);
    if (lacking.length > 0) {
      refuse(`The hub requires \`${column}\` ${listNames(lacking)}, which the forecast lacks.`);
    }
  }
  const { required, allowed } = quantile.output_type_id;
  const levels = allowed
    .map(Number)
    .filter((p) => required.includes(p) || p in rows[0].quantiles)
    .sort((a, b) => a - b);
  const { type, minimum = -Infinity, maximum = Infinity } = quantile.value;
  const cells = rows.flatMap(({ keys, quantiles }) =>
    levels.map((p) => {
      const value =
        quantiles[p] ??
        refuse(
          `The forecast has no quantile of ${p}.`,
          "Forecast again, and ask for it with `--quantiles`.",
        );
      return [
        ...keys,
        "quantile",
        p,
        Math.min(Math.max(type === "integer" ? Math.round(value) : value, minimum), maximum),
      ];
    }),
  );
  const strangers = units.filter((one) => !locations.has(one));
  return {
    name: `hub/${date}-${modelId}.csv`,
    sheet: {
      header: [...Object.keys(ids), "output_type", "output_type_id", "value"],
      rows: () => cells,
    },
    problems:
      strangers.length > 0
        ? [
            warning(
              "bad-hub",
              `The hub's file leaves out ${listNames(strangers)}, which it has no location for.`,
            ),
          ]
        : [],
  };
}

function nearestTo(date: string, dates: string[]): string {
  const distance = (other: string): number =>
    Math.abs(Number(parseDate(other)) - Number(parseDate(date)));
  return dates.toSorted((a, b) => distance(a) - distance(b))[0];
}

function onlyValue(column: string, { allowed }: Choices): Cells[number] {
  if (allowed.length > 1) {
    refuse(`The hub divides its forecasts by \`${column}\`, which Panelfit's do not have.`);
  }
  return allowed.at(0) ?? null;
}

/** The total stands for the hub's whole country, if the units are all its other locations, and those are numbered. */
function locationsOf(units: string[], choices?: Choices): Map<string | null, string | number> {
  if (!choices) return new Map([[units.length > 1 ? null : units[0], ""]]);
  // A spreadsheet drops the zero of 06.
  const bare = (name: string | number): string => String(name).replace(/^0+(?=\d)/, "");
  const known = new Map(choices.allowed.map((location) => [bare(location), location]));
  const found = new Map<string | null, string | number>();
  for (const unit of units) {
    const location = known.get(bare(unit));
    if (location !== undefined) found.set(unit, location);
  }
  if (found.size === 0) {
    refuse(
      `No unit is named as one of the hub's locations, which are ${listNames(choices.allowed.map(String))}.`,
      "Take the column of its codes as the unit.",
    );
  }
  const taken = [...found.values()];
  const left = choices.allowed.filter((location) => !taken.includes(location));
  const isWhole =
    left.length === 1 &&
    taken.length === units.length &&
    taken.every((code) => /\d/.test(`${code}`));
  return isWhole && !/\d/.test(`${left[0]}`) ? found.set(null, left[0]) : found;
}
