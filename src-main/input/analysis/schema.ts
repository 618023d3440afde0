/**
 * The form of an analysis file, and so of a draft. Each key is declared here and nowhere else. What a check
 * gives back must be JSON that passes it again, since that is what an import and a run keep.
 */

import { TomlDate } from "smol-toml";
import { z } from "zod";
import { AND } from "../data/long/keys.ts";
import { INTERPOLATIONS } from "../data/panel.ts";
import { CORRECTIONS, DATE_ORDERS, DECIMALS, PERIODS, WEEK_SYSTEMS } from "../data/reading.ts";
import { isEncoding } from "../data/text.ts";
import { parseDate } from "../data/time.ts";
import { secondsIn, TIME_FORM } from "./duration.ts";
import type { EVALUATION, Sized, SIZES } from "./sizes.ts";
import { isListing, type TABLE_KEYS } from "./table-keys.ts";

export const METHODS = ["mpif", "pif"] as const;
export const ALGORITHMS = ["refined", "paper"] as const;
export const ROLES = ["shared", "pooled", "specific", "fixed", "formula"] as const;

/** The largest value of each count, in the file and on the command line alike. */
export const LIMITS = {
  starts: 100_000,
  iterations: 1_000_000,
  particles: 100_000_000,
  replicates: 1_000_000,
};

/** Each message completes the sentence "x must be …". */
const text = z.string("text in quotes").min(1, "text that is not empty");
const number = z.number("a number");

function whole(least: number, most: number): z.ZodNumber {
  const error = `a whole number from ${least} to ${most.toLocaleString("en")}`;
  return z.number(error).int(error).min(least, error).max(most, error);
}

function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const error = (issue: { code?: string }): string =>
    issue.code === "unrecognized_keys"
      ? Object.keys(shape).join(" ")
      : `a table with keys such as \`${Object.keys(shape)[0]}\``;
  return z.strictObject(shape, { error });
}

const stamp = z.unknown().transform((given, context): number | string => {
  if (typeof given === "number" && Number.isFinite(given)) return given;
  const written = given instanceof TomlDate ? given.toISOString() : given;
  if (typeof written === "string" && parseDate(written) !== undefined) return written;
  context.addIssue({ code: "custom", message: "a number, or a date such as 2020-01-31" });
  return z.NEVER;
});

const keyColumn = z.union(
  [
    text,
    z.literal(false),
    z
      .array(text)
      .min(1)
      .transform((names) => names.join(AND)),
  ],
  "a column's name or a list of several, or `false` for none",
);

const cell = z.union([
  z.string(),
  z.union([number, z.boolean()]).transform(String),
  z.instanceof(TomlDate).transform((date) => date.toISOString()),
]);

const filter = z.record(
  z.string(),
  z.union(
    [z.array(cell).min(1), cell.transform((value) => [value])],
    "a value, or a list of values",
  ),
  'a table such as `{ indicator = "detections" }`',
);

const timeColumns = z.union(
  [
    text,
    z
      .array(text)
      .min(1)
      .max(3)
      .transform((names) => names.join(AND)),
  ],
  'a column\'s name, or several such as ["year", "week"]',
);

export const readingSchema = section({
  sheet: z.union([text, number.transform(String)], "a sheet's name").optional(),
  encoding: text.refine(isEncoding, 'an encoding such as "windows-1250"').optional(),
  header: z
    .union([whole(1, 1_000_000), z.literal(false)], "the number of its line, or `false` for none")
    .optional(),
  wide: z.union([text, z.literal(false)], "the name of the values, or `false`").optional(),
  decimal: z.enum(DECIMALS).optional(),
  dates: z.enum(DATE_ORDERS).optional(),
  weeks: z.enum(WEEK_SYSTEMS).optional(),
  missing: z.array(z.union([text, number.transform(String)]), 'a list such as ["<5"]').optional(),
  gaps: z.enum(["fill", "zero", "keep"]).optional(),
  blank: z.enum(["zero", "missing"]).optional(),
  year: whole(1000, 9999).optional(),
  where: filter.optional(),
  except: filter.optional(),
  latest: text.optional(),
  count: text.optional(),
  cumulative: z
    .union(
      [z.boolean(), z.array(text).min(1), text.transform((name) => [name])],
      "`true`, `false` or a list of columns",
    )
    .optional(),
  sum: z.boolean("`true` or `false`").optional(),
  repeats: z.boolean("`true` or `false`").optional(),
  per: z.enum(PERIODS).optional(),
  negative: z.enum(CORRECTIONS).optional(),
});

const groupHeadings = z.record(
  z.string(),
  z.union([text, z.array(text).min(1)], "a column's name"),
  'a table such as `{ age = "age_band" }`',
);

const data = section({
  file: text,
  read: readingSchema.optional(),
  unit: keyColumn.optional(),
  time: timeColumns.optional(),
  observed: z.record(z.string(), text, 'a table such as `{ cases = "New cases" }`').optional(),
  groups: groupHeadings.optional(),
  units: z
    .array(z.union([text, number.transform(String)], "a unit's name"), "a list of names")
    .min(1, "a list of one or more units")
    .optional(),
  from: stamp.optional(),
  to: stamp.optional(),
  t0: z
    .union(
      [number, z.string().regex(/^\D/), stamp],
      "a number, a date such as 2020-01-31, or a column",
    )
    .optional(),
  weight: text.optional(),
  time_unit: z.enum(["year", "week", "day"]).optional(),
  dates_mark: z.enum(["end", "start"]).optional(),
});

const covariateColumn = section({
  column: text.optional(),
  interpolate: z.enum(INTERPOLATIONS).optional(),
  shift: number.optional(),
});

export const tableSchema = z.object(
  {
    file: text,
    read: readingSchema.optional(),
    unit: keyColumn.optional(),
    time: z
      .union([timeColumns, z.literal(false)], "a column's name, or `false` for none")
      .optional(),
    // A covariate may have either name, and is then listed under it.
    groups: z
      .union(
        [groupHeadings.refine((given) => !isListing(given)), covariateColumn],
        'a table such as `{ age = "age_band" }`',
      )
      .optional(),
    matrix: z.union([text, covariateColumn], "a covariate's name, in quotes").optional(),
  } satisfies Record<(typeof TABLE_KEYS)[number] | "groups" | "matrix", z.ZodType>,
  "a table with a `file`",
);

const covariateTable = tableSchema.catchall(covariateColumn);

const startValue = number.min(-1e100, "above -1e100").max(1e100, "below 1e100");

const parameter = section({
  role: z.enum(ROLES),
  value: number.optional(),
  start: z
    .union(
      [z.tuple([startValue, startValue]), startValue.transform((x): [number, number] => [x, x])],
      "two numbers, such as [0.1, 0.5]",
    )
    .optional(),
  walk: number.min(0, "0 or more").optional(),
  prior: z.tuple([startValue, startValue], "two numbers, such as [0.3, 0.4]").optional(),
  formula: text.optional(),
  median: z.union([number, text], "a number, or a formula in quotes").optional(),
  domain: z.enum(["real", "positive", "fraction"]).optional(),
});

const search = section({
  method: z.enum(METHODS).default("mpif"),
  algorithm: z.enum(ALGORITHMS).default("refined"),
  time: z
    .string(TIME_FORM)
    .refine((time) => secondsIn(time) !== undefined, TIME_FORM)
    .optional(),
  starts: whole(1, LIMITS.starts).optional(),
  iterations: whole(1, LIMITS.iterations).optional(),
  particles: whole(1, LIMITS.particles).optional(),
  cooling: number.gt(0, "more than 0").max(1, "1 or less").default(0.5),
  schedule: z.enum(["geometric", "hyperbolic"]).default("geometric"),
});

const evaluate = section({
  particles: whole(1, LIMITS.particles).optional(),
  replicates: whole(1, LIMITS.replicates).optional(),
  at: z.array(whole(1, LIMITS.iterations), "a list of iterations").default([]),
});

export const scenarioSchema = section({
  from: stamp.optional(),
  units: data.shape.units,
  set: z
    .record(
      z.string(),
      z.union([text, number.transform(String)], "a number, or an expression in quotes"),
      'a table such as `{ beta = "0.5 * beta" }`',
    )
    .optional(),
  covariates: z
    .union(
      [covariateTable, text.transform((file) => covariateTable.parse({ file }))],
      "a file's name, or a table with a `file`",
    )
    .optional(),
});

export const analysisSchema = section({
  title: text.optional(),
  model: text,
  seed: whole(0, Number.MAX_SAFE_INTEGER).default(1),
  data,
  covariates: z.array(covariateTable, "written `[[covariates]]`, with double brackets").default([]),
  parameters: z.record(z.string(), parameter, "a table").default({}),
  search: search.prefault({}),
  evaluate: evaluate.prefault({}),
  scenarios: z.record(z.string(), scenarioSchema, "written `[scenarios.NAME]`").optional(),
});

export type AnalysisFields = z.output<typeof analysisSchema>;
export type TableFields = z.output<typeof tableSchema>;
export type ColumnFields = z.output<typeof covariateColumn>;
export type ParameterFields = z.output<typeof parameter>;
export type SearchFields = z.output<typeof search>;
export type SearchSettings = Sized<SearchFields, typeof SIZES>;
export type EvaluateSettings = Sized<z.output<typeof evaluate>, typeof EVALUATION>;
export type ScenarioFields = z.output<typeof scenarioSchema>;
