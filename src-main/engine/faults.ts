import type { Site } from "./compile/plan.ts";
import { type Panel, rangesIn } from "../input/data/panel.ts";
import { formatBounds } from "../input/data/ranges.ts";
import { describeTime } from "../input/data/time.ts";
import { REQUIREMENTS } from "../input/language/builtins.ts";
import { type Model, placeIn, spell } from "../input/language/model.ts";
import { odesOf } from "../input/language/traits.ts";
import { allStatements } from "../input/language/walk.ts";
import { error, type Problem } from "../common/problem.ts";
import { countOf, formatNumber } from "../common/wording.ts";
import type { Fault } from "./addon.ts";

/** A model with groups may observe hundreds. */
const MOST_COLUMNS = 6;

/** A fault in the user's terms: the model's line, the unit, the time and the values. */
export function explainFault(
  { unit, time, cause }: Fault,
  model: Model,
  panel: Panel,
  sites: Site[],
): Problem {
  const where = `in \`${unit}\` at ${describeTime(time, panel.calendar)}`;
  if (cause.kind === "impossible_observation") {
    return explainImpossible(unit, where, cause, model, panel);
  }

  const site = sites[cause.site];
  const values = site.witnesses.map(
    (name, index) => `${name} = ${formatNumber(cause.witnesses[index])}`,
  );
  const given = values.length > 0 ? `, where ${values.join(", ")}` : "";
  const isUnstable =
    cause.kind !== "endless_loop" && Math.abs(cause.value) === Infinity && odesOf(model).length > 0;
  const problem =
    cause.kind === "endless_loop"
      ? error(
          "endless-loop",
          `${site.subject} was stopped after ${cause.rounds.toLocaleString("en")} rounds ${where}${given}.`,
          site.span,
          "Make sure that each round brings its end nearer, or take shorter steps.",
        )
      : error(
          "bad-value",
          `${site.subject} is ${formatNumber(cause.value)} ${where}${given}. It must be ${REQUIREMENTS[site.requirement ?? "number"]}.`,
          site.span,
          isUnstable
            ? `${suggestRemedy(site, cause.value)} A long \`step\` makes an ODE unstable where its rates are high.`
            : suggestRemedy(site, cause.value),
        );
  return site.span ? placeIn(model.source, problem) : problem;
}

/** For particles that a fault in the model has cost, with the first such fault. */
export function warnOfLosses(particles: number, first: Problem, effect: string): Problem {
  const message = `A fault in the model cost ${countOf(particles, "particle")}. ${effect} The first: ${first.message}`;
  return { ...first, severity: "warning", code: "lost-particles", message };
}

function suggestRemedy({ requirement }: Site, value: number): string {
  if (Number.isNaN(value)) {
    return "Look for 0 / 0, or for the log, root or power of a negative number.";
  }
  if (requirement === "log_density") {
    return "Counts need a distribution for counts, and a continuous one needs a spread above 0.";
  }
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    return "Look for a division by 0, or for growth without limit.";
  }
  if (value < 0) return "Check the signs, or bound it with `max(…, 0)`.";
  if (requirement === "count") {
    return "It stands for a number of individuals, so make it whole with `round(…)`.";
  }
  return "Check the expression, or bound it with `min` or `max`.";
}

function explainImpossible(
  unit: string,
  where: string,
  { observation, predicted }: Extract<Fault["cause"], { kind: "impossible_observation" }>,
  model: Model,
  panel: Panel,
): Problem {
  const own = panel.units.find(({ name }) => name === unit);
  const columns = (own?.observations ?? []).flatMap((column, index) => {
    const [seen, [low, high]] = [column[observation], predicted[index]];
    if (seen === null || model.observed[index].isUndrawn) return [];
    const range = own && rangesIn(own, index).get(observation);
    const text = `${spell(model.vocabulary, panel.columns[index])} = ${range ? formatBounds(range) : formatNumber(seen)} was observed, and ${formatNumber(low)} to ${formatNumber(high)} predicted`;
    return [{ name: panel.columns[index], text, isOutside: seen < low || seen > high }];
  });
  if (columns.length === 0) {
    const message = `Every particle has zero likelihood ${where}, from what is added to \`loglik\`.`;
    const term = allStatements(model.observe).find((statement) => statement.kind === "term");
    return placeIn(
      model.source,
      error(
        "impossible-observation",
        message,
        term?.span,
        "Check that term, or try other parameters.",
      ),
    );
  }
  const culprit = (columns.find(({ isOutside }) => isOutside) ?? columns[0]).name;
  const [span] = allStatements(model.observe).flatMap((statement) =>
    statement.kind === "observation" && statement.column.name === culprit
      ? [statement.column.span]
      : [],
  );
  const telling = columns.filter(({ name, isOutside }) => isOutside || name === culprit);
  const shown = (columns.length > MOST_COLUMNS ? telling : columns).slice(0, MOST_COLUMNS);
  const message = `Every particle has zero likelihood ${where}: ${shown.map(({ text }) => text).join("; ")}.`;
  const suggestion =
    "Check that observation. Then try other parameters, more particles, or a `tolerance` on this line.";
  return placeIn(model.source, error("impossible-observation", message, span, suggestion));
}
