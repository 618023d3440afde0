import { type Command, Option } from "commander";
import { numberReader } from "../../../input/data/long/numbers.ts";
import { readTable } from "../../../input/data/read-table.ts";
import type { Reading } from "../../../input/data/reading.ts";
import { allRows, cellAt, findColumn, requireColumn } from "../../../input/data/table.ts";
import { describeInterval } from "../../../runs/profile/text.ts";
import {
  isInsideDomain,
  toEstimationScale,
  toNaturalScale,
} from "../../../input/language/domain.ts";
import type { Domain } from "../../../input/language/syntax.ts";
import { fail, type Problem, throwIfAny, warning } from "../../../common/problem.ts";
import { countOf } from "../../../common/wording.ts";
import { warnOfSmooth } from "../../../methods/profile/misfit.ts";
import { mcap, MCAP_DEFAULTS, type ProfilePoint } from "../../../methods/profile/mcap.ts";
import { carryOutPlan, carryOutPlans } from "../carry-out.ts";
import {
  addJsonOption,
  addReadOption,
  addRunOptions,
  addSmoothingOptions,
  type OutputFlags,
} from "../options.ts";
import { print, printJson, printProblems } from "../output.ts";
import { addProfileOptions, type ProfileFlags, withProfilePlans } from "../profile-options.ts";

const DESCRIPTIONS = {
  profile: "hold a parameter at a range of values, search the rest, and give its adjusted interval",
  slice: "evaluate the likelihood along one parameter, with the rest at their estimates",
};

const SCALES = { natural: "real", log: "positive", logit: "fraction" } as const;

/** Smoothing takes time in proportion to them, for each of its thousand places. */
const MOST_POINTS = 10_000;

interface McapFlags extends OutputFlags, Partial<typeof MCAP_DEFAULTS> {
  scale: keyof typeof SCALES;
  read?: Reading;
}

export function addProfile(program: Command): void {
  for (const kind of ["profile", "slice"] as const) {
    addRunOptions(addProfileOptions(program.command(kind)))
      .description(DESCRIPTIONS[kind])
      .option("--all-shared", "each shared parameter in turn, as a run of its own")
      .action((file: string, flags: ProfileFlags) =>
        withProfilePlans(file, flags, kind, (project, projectFile, plans) =>
          flags.allShared
            ? carryOutPlans(project, projectFile, plans, flags)
            : carryOutPlan(project, projectFile, plans[0], flags),
        ),
      );
  }
}

export function addMcap(program: Command): void {
  addSmoothingOptions(addReadOption(addJsonOption(program.command("mcap"))))
    .description("give the Monte Carlo adjusted interval of a profile from elsewhere")
    .argument("<table>", "with the columns `value` and `loglik`")
    .addOption(
      new Option("--scale <name>", "on which it is smoothed")
        .choices(Object.keys(SCALES))
        .default("natural"),
    )
    .action((file: string, flags: McapFlags) => {
      const domain = SCALES[flags.scale];
      const { points, problems } = readPoints(file, flags.read, domain);
      const { level = MCAP_DEFAULTS.level, span = MCAP_DEFAULTS.span } = flags;
      const scale = {
        to: (value: number) => toEstimationScale(value, domain),
        from: (x: number) => toNaturalScale(x, domain),
      };
      const { interval, curves } = mcap(points, { level, span, scale });
      const heights = points.map((point) => ({ ...point, x: scale.to(point.value), se: null }));
      const doubts = [...interval.problems, ...warnOfSmooth(heights, interval, curves)];
      problems.push(...doubts.map((problem) => ({ ...problem, file })));
      throwIfAny(problems.filter(({ severity }) => severity === "error"));
      printProblems(problems);
      if (flags.json) printJson({ ...interval, scale: flags.scale, problems });
      else print(describeInterval(interval));
    });
}

function readPoints(
  file: string,
  reading: Reading | undefined,
  domain: Domain,
): { points: ProfilePoint[]; problems: Problem[] } {
  const table = readTable(file, reading);
  if (table.size > MOST_POINTS) {
    fail("too-large", `A profile may have up to ${countOf(MOST_POINTS, "point")}.`, { file });
  }
  // An export has the profiles of several parameters in one table.
  for (const column of ["parameter", "unit"].flatMap((name) => findColumn(table, name) ?? [])) {
    const other = allRows(table).find(
      (row) => cellAt(table, row, column) !== cellAt(table, 0, column),
    );
    if (other !== undefined) {
      fail(
        "bad-table",
        "This row belongs to another profile.",
        table.placeOf(column, other),
        "Keep the rows of one.",
      );
    }
  }
  const columns = ["value", "loglik"].map((name) =>
    requireColumn(table, name, "which a profile needs"),
  );
  const readers = columns.map((column) => numberReader(table, column));
  const left: number[] = [];
  const [smoothed, prior] = ["smoothed", "log_prior"].map((name) => findColumn(table, name));
  const readPrior = prior === undefined ? (): number => 0 : numberReader(table, prior);
  const points = allRows(table).flatMap((row) => {
    if (smoothed !== undefined && cellAt(table, row, smoothed) === "0") return [];
    const [value, loglik] = readers.map((read) => read(row));
    if (value !== null && !isInsideDomain(value, domain)) {
      fail(
        "bad-number",
        `${value} has no place on this scale.`,
        table.placeOf(columns[0], row),
        "Use `--scale natural`.",
      );
    }
    const logPrior = readPrior(row);
    if (value !== null && loglik !== null && logPrior !== null) {
      return [{ value, loglik: loglik + logPrior }];
    }
    left.push(row);
    return [];
  });
  if (left.length === 0) return { points, problems: [...table.warnings] };
  const message = `${countOf(left.length, "row")} with a missing value left out.`;
  const leftOut = warning("row-left-out", message, table.placeOf(columns[1], left[0]));
  return { points, problems: [...table.warnings, leftOut] };
}
