/** What is allowed in the data, but is more often a mistake than not. */

import {
  emptyColumns,
  endOf,
  intervalsOf,
  isObservedAt,
  type Panel,
  stepsIn,
  type Unit,
  usualInterval,
} from "../data/panel.ts";
import { describeTime } from "../data/time.ts";
import { constantValue } from "../language/constant.ts";
import { arraysByElement } from "../language/groups.ts";
import { type Model, placeIn } from "../language/model.ts";
import type { Expression } from "../language/syntax.ts";
import { lagsOf } from "../language/traits.ts";
import { allExpressions, subexpressions } from "../language/walk.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { countOf, formatNumber, listNames } from "../../common/wording.ts";
import type { Formulas } from "./formulas.ts";

/** One row left out of a regular series doubles an interval; months differ by far less than this. */
const LONG_INTERVAL = 1.5;

/** More steps than this between two observations suggest a mix-up of units of time. */
const MANY_STEPS = 100_000;

/** Of a lag, the rounding that is not worth a warning. */
const LAG_ROUNDING = 0.01;

export function warnAboutData(model: Model, formulas: Formulas, panel: Panel): Problem[] {
  const needed = timesNeeded(model, formulas);
  const arrays = arraysByElement(model.arrays, "covariate");
  const byArray = Map.groupBy(
    panel.covariates.entries(),
    ([, { name }]) => arrays.get(name)?.array ?? name,
  );
  return [
    ...[...byArray.values()].flatMap((own) =>
      own.flatMap(([index, { name }]) => warnAboutCoverage(panel, index, needed(name))).slice(0, 1),
    ),
    ...warnAboutEmptyColumns(panel),
    ...warnAboutIntervals(model, panel),
    ...warnAboutSteps(model, panel),
    ...warnAboutLags(model, panel),
  ];
}

/** A warning about the first case, which counts the units of the rest. */
function warnOnce(
  code: string,
  cases: { unit: Unit; message: string }[],
  suggestion: string,
): Problem[] {
  if (cases.length === 0) return [];
  const others = [...new Set(cases.map(({ unit }) => unit.name))].slice(1);
  const also =
    others.length > 0
      ? ` The same goes for ${countOf(others.length, "more unit")}: ${listNames(others)}.`
      : "";
  return [warning(code, cases[0].message + also, {}, suggestion)];
}

/** For a unit, times that span those at which a covariate is read. */
function timesNeeded(model: Model, formulas: Formulas): (name: string) => (unit: Unit) => number[] {
  const readsIn = (expressions: Expression[]): Map<string, Expression[]> =>
    Map.groupBy(expressions.flatMap(subexpressions), (part) =>
      part.kind === "name" || part.kind === "call" ? part.name : "",
    );
  const sections = [
    [...allExpressions(model.initial), ...formulas.values()],
    allExpressions(model.step?.body ?? []),
    allExpressions(model.observe),
  ].map(readsIn);
  // What is not plain arithmetic on `t` is known only in the run. It is near `t` only if it moves with it.
  const at = (reads: Expression[], t: number): number[] =>
    reads.flatMap((read) => {
      const time = read.kind === "call" ? constantValue(read.args[0], t) : t;
      return Number.isFinite(time)
        ? [time]
        : read.kind === "call" && isShiftOfTime(read.args[0])
          ? [t]
          : [];
    });
  return (name) => {
    const [initial, step, observe] = sections.map((reads) => reads.get(name) ?? []);
    return ({ t0, times }) => [
      ...at([...initial, ...step], t0),
      ...at(observe, times[0]),
      ...at([...step, ...observe], times[times.length - 1]),
    ];
  };
}

function isShiftOfTime(time: Expression): boolean {
  if (time.kind !== "binary") return time.kind === "name" && time.name === "t";
  const sides = { "+": [time.left, time.right], "-": [time.left] }[time.operator as string];
  return sides?.some(isShiftOfTime) ?? false;
}

function warnAboutCoverage(
  { covariates, units, calendar }: Panel,
  index: number,
  neededBy: (unit: Unit) => number[],
): Problem[] {
  const { name } = covariates[index];
  const span = (from: number, to: number): string =>
    `${describeTime(from, calendar)} to ${describeTime(to, calendar)}`;

  const cases = units.flatMap((unit) => {
    const known = unit.covariates[index].times;
    const needed = known ? neededBy(unit) : [];
    if (!known || needed.length === 0) return [];
    const [first, last, from, to] = [
      known[0],
      endOf(unit.covariates[index]),
      Math.min(...needed),
      Math.max(...needed),
    ];
    const rounding = 1e-12 * Math.max(Math.abs(from), Math.abs(to));
    if (first <= from + rounding && last >= to - rounding) return [];
    const message = `The covariate \`${name}\` covers ${span(first, last < Infinity ? last : to)} in \`${unit.name}\`, but is needed from ${span(from, to)}. Its nearest value is used for the rest.`;
    return [{ unit, message }];
  });
  return warnOnce(
    "covariate-coverage",
    cases,
    "Extend its table, check its `shift`, or narrow `from` and `to`.",
  );
}

function warnAboutIntervals(model: Model, { units, calendar }: Panel): Problem[] {
  const resets = model.states.filter((state) => state.resets).map(({ name }) => name);
  const panelInterval = usualInterval(units);
  if (resets.length === 0 || panelInterval === undefined) return [];

  const cases = units.flatMap((unit) => {
    const bounds = [unit.t0, ...unit.times];
    const usual =
      (new Set(unit.times).size > 3 ? usualInterval([unit]) : undefined) ?? panelInterval;
    return intervalsOf(bounds).flatMap((length, n) => {
      // An interval that ends in a missing observation is reset unseen.
      if (length <= LONG_INTERVAL * usual || !isObservedAt(unit, n)) return [];
      const message =
        `${n === 0 ? "The first interval" : "A gap"} in \`${unit.name}\`, from ${describeTime(bounds[n], calendar)} to ${describeTime(bounds[n + 1], calendar)}, ` +
        `is ${formatNumber(Number((length / usual).toPrecision(3)))} times as long as usual, and ${listNames(resets)} will add up over all of it.`;
      return [{ unit, message, isFirst: n === 0 }];
    });
  });
  const remedy = "a row with a missing value one period before the observation.";
  return [
    ...warnOnce(
      "long-first-interval",
      cases.filter(({ isFirst }) => isFirst),
      `Make \`t0\` later, or add ${remedy}`,
    ),
    ...warnOnce(
      "long-gap",
      cases.filter(({ isFirst }) => !isFirst),
      `If the observation counts one period, add ${remedy}`,
    ),
  ];
}

function warnAboutSteps({ step }: Model, { units }: Panel): Problem[] {
  const cases = units.flatMap((unit) => {
    const steps =
      intervalsOf([unit.t0, ...unit.times]).reduce((a, b) => Math.max(a, b)) /
      (step?.length ?? Infinity);
    return steps > MANY_STEPS
      ? [{ unit, message: `One interval in \`${unit.name}\` takes ${steps.toPrecision(2)} steps.` }]
      : [];
  });
  return warnOnce(
    "many-steps",
    cases,
    "Check that the model's step, `t0` and the data are in one unit of time.",
  );
}

/** A lag reads the start of a step, so it is rounded up to a whole number of the usual interval's steps. */
function warnAboutLags(model: Model, { units }: Panel): Problem[] {
  const longest = model.step?.length ?? Infinity;
  const interval =
    usualInterval(units.map(({ t0, times }) => ({ times: [t0, ...times] }))) ?? longest;
  const step = interval / stepsIn(interval, longest);
  const durations = new Map(lagsOf(model).map(({ args, span }) => [constantValue(args[1]), span]));
  return [...durations].flatMap(([duration, span]) => {
    const taken = step * stepsIn(duration, step);
    if (!(taken > (1 + LAG_ROUNDING) * duration)) return [];
    const [asked, own, each] = [duration, taken, step].map((time) => formatNumber(time, 4));
    const message = `This lag of ${asked} is taken as ${own}, since the steps are ${each} long.`;
    return [
      placeIn(
        model.source,
        warning("rounded-lag", message, span, "Choose a `step` that it is a multiple of."),
      ),
    ];
  });
}

function warnAboutEmptyColumns(panel: Panel): Problem[] {
  return emptyColumns(panel).map((name) =>
    warning(
      "empty-column",
      `Every value of \`${name}\` is missing.`,
      {},
      "That will do for simulating, but gives nothing to fit.",
    ),
  );
}
