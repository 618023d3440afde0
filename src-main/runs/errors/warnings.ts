/** What standard errors say of a fit, in words: what the data cannot tell, and what is unfinished. */

import { type Problem, warning } from "../../common/problem.ts";
import { countOf, formatEstimate, listNames } from "../../common/wording.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { Tie } from "../../methods/errors/errors.ts";
import { nameOfTarget } from "../../methods/parameters/hold.ts";
import type { Layout } from "../../methods/parameters/layout.ts";
import { numbersOf, scalesOf, type Uncertain, type Uncertainty } from "./report.ts";
import type { Intervals } from "./stored.ts";

/** In standard errors. A quadratic is 8 log units down there. */
const FAR = 4;

/** With more units than this, they are counted and not named. */
const MOST_NAMED = 3;

export function warnOfErrors(layout: Layout, measured: Intervals): Problem[] {
  const { errors, offPeak, ties, ends } = measured;
  const leaning = measured.leaning?.filter(({ place }) => !ends?.[place]) ?? [];
  const numbers = numbersOf(layout);
  const naming = (picked: typeof numbers): string =>
    new Intl.ListFormat("en").format(
      [...Map.groupBy(picked, ({ column }) => column)].map(([column, own]) => {
        const units = own.flatMap(({ unit }) => unit ?? []);
        return `\`${layout.columns[column].name}\`${inUnits(layout, units)}`;
      }),
    );
  const tangled = ties.filter(({ isFlat }) => isFlat);
  const isTangled = ({ column }: (typeof numbers)[number]): boolean =>
    tangled.some(({ columns }) => columns.includes(column));
  const flat = numbers
    .filter(({ place }) => ["flat", "boundary"].includes(String(errors[place])))
    .filter((number) => !isTangled(number) && !ends?.[number.place]?.some((end) => end !== null));
  const short = new Set(offPeak);
  const unfinished = numbers.filter(
    ({ place }) => short.has(place) || errors[place] === "off-peak",
  );
  const sharing =
    layout.units.length > 1 && flat.some(({ unit }) => unit !== null)
      ? " or share it among units"
      : "";
  const again = errors.includes("noisy")
    ? " This may be Monte Carlo noise, so measure the standard errors again first."
    : "";
  const advice = `Profile before you report such a value, or fix it${sharing}.${again}`;
  const problems = groupsOf(layout, tangled).map(({ names, where }) =>
    warning(
      "not-identified",
      `The data cannot tell ${names} apart${where}: a change in one is made up for by ${names.includes(",") ? "the others" : "the other"}.`,
      {},
      `Fix one of them at a value from elsewhere, or report only their combination.${again}`,
    ),
  );
  if (flat.length > 0) {
    const message = `The data say little about ${naming(flat)}: quite different values fit almost as well.`;
    problems.push(warning("not-identified", message, {}, advice));
  }
  for (const { names, where, correlation } of groupsOf(
    layout,
    ties.filter(({ isFlat }) => !isFlat),
  )) {
    const message = `The data can hardly tell ${names} apart${where}: the correlation of their estimates reaches ${correlation.toFixed(Math.abs(correlation) > 0.995 ? 3 : 2)}.`;
    problems.push(
      warning("correlated", message, {}, "Their combination is known far better than each alone."),
    );
  }
  if (leaning.length > 0) {
    const vague = [...new Set(leaning.map(({ column }) => layout.columns[column].name))];
    const message = `The intervals of ${naming(leaning.map(({ place }) => numbers[place]))} may be far too narrow, since they go with ${listNames(vague)}, which the data barely pin down.`;
    problems.push(warning("leaning", message, {}, "Profile them before you report them."));
  }
  if (unfinished.length > 0) {
    const message = `The likelihood still rises along ${naming(unfinished)}, and its top is more than a standard error away.`;
    problems.push(
      warning("off-peak", message, {}, "Search further before you report an interval."),
    );
  }
  return problems;
}

/** `rivals` are other starts' estimates that fit almost as well. */
export function warnOfRivals(
  analysis: Analysis,
  { uncertainty }: Uncertainty,
  rivals: Float64Array[],
): Problem[] {
  const scales = scalesOf(analysis);
  const isFar = ({ parameter, estimate, se }: Uncertain, value: number): boolean => {
    const { to = Number } = scales.get(parameter) ?? {};
    return se !== null && Math.abs(to(value) - to(estimate)) > FAR * se;
  };
  const found = rivals.flatMap((point) =>
    uncertainty.flatMap((row, place) =>
      !row.derived && isFar(row, point[place]) ? [{ ...row, value: point[place] }] : [],
    ),
  );
  if (found.length === 0) return [];
  const [{ parameter, unit, value }] = found;
  const message = `Another start fits almost as well with \`${nameOfTarget({ parameter, unit: unit ?? undefined })}\` at ${formatEstimate(value)}, far outside its interval.`;
  return [
    warning("several-peaks", message, {}, "Profile it, and do not report the quadratic interval."),
  ];
}

function inUnits(layout: Layout, units: string[]): string {
  if (units.length === 0 || layout.units.length === 1) return "";
  if (units.length === layout.units.length) return " in every unit";
  return ` in ${units.length > MOST_NAMED ? countOf(units.length, "unit") : listNames(units)}`;
}

/** Ties that have a parameter in common are told as one. */
function groupsOf(
  layout: Layout,
  ties: Tie[],
): { names: string; where: string; correlation: number }[] {
  let groups: Tie[][] = [];
  for (const tie of ties) {
    const joined = groups.filter((group) =>
      group.some(({ columns }) => columns.some((column) => tie.columns.includes(column))),
    );
    groups = [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), tie]];
  }
  return groups.map((group) => {
    const [columns, units] = (["columns", "units"] as const).map((field) =>
      [...new Set(group.flatMap((tie) => tie[field]))].sort((a, b) => a - b),
    );
    return {
      names: listNames(columns.map((column) => layout.columns[column].name)),
      where: inUnits(
        layout,
        units.map((u) => layout.units[u]),
      ),
      correlation: group
        .map(({ correlation }) => correlation)
        .reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)),
    };
  });
}
