/** Observed states that were probably meant to count each interval's events, and do not. */

import type { Panel, Unit } from "../data/panel.ts";
import { stemOf } from "../language/groups.ts";
import { type Model, placeIn, respell, spell } from "../language/model.ts";
import type { Expression, Statement } from "../language/syntax.ts";
import {
  allExpressions,
  allStatements,
  flowsIn,
  namesAssigned,
  namesRead,
  subexpressions,
} from "../language/walk.ts";
import { type Problem, warning } from "../../common/problem.ts";

export function warnAboutStates(model: Model, { units }: Panel): Problem[] {
  const step = model.step?.body ?? [];
  const assigned = namesAssigned([...model.initial, ...step]);
  const observed = allExpressions(model.observe).flatMap(subexpressions);
  const readings = model.states.flatMap((state) => {
    const reading = observed.find((part) => part.kind === "name" && part.name === state.name);
    return reading ? [{ ...state, span: reading.span }] : [];
  });
  // One element speaks for its array.
  const firsts = Array.from(
    Map.groupBy(readings, ({ name }) => stemOf(name)).values(),
    ([first]) => first,
  );
  return firsts.flatMap(({ name, isCount, resets, resetBy, span }) => {
    const written = spell(model.vocabulary, name);
    const warn = (code: string, message: string, suggestion: string): Problem[] => [
      placeIn(model.source, respell(model.vocabulary, warning(code, message, span, suggestion))),
    ];
    if (!assigned.has(name)) {
      return warn(
        "unset-state",
        `\`${name}\` is observed, but nothing sets it, so it is always 0.`,
        `To count a flow, name the flow, and write \`${written} = ${written} + flow\` after \`flows\`.`,
      );
    }
    if (!isCount || resets || resetBy || !isTally(name, step)) return [];
    if (units.filter(fallsByHalf).length <= units.length / 2) return [];
    return warn(
      "never-reset",
      `\`${name}\` only grows, but the observations rise and fall.`,
      `If they count each interval's events, declare it as \`${stemOf(name)}: count resets\`.`,
    );
  });
}

/** Whether the step adds to the state, and has no other use for it. */
function isTally(name: string, step: Statement[]): boolean {
  const increments = allStatements(step).filter(
    (statement) =>
      statement.kind === "assign" &&
      statement.target.name === name &&
      statement.value.kind === "binary" &&
      termsOf(statement.value).some((term) => term.kind === "name" && term.name === name),
  );
  const isOtherUse = (statement: Statement): boolean =>
    !increments.includes(statement) &&
    !["if", "while"].includes(statement.kind) &&
    (namesRead(allExpressions([statement])).has(name) ||
      (statement.kind === "flows"
        ? flowsIn(statement).some(({ sources }) => sources.some((source) => source.name === name))
        : namesAssigned([statement]).has(name)));
  return namesAssigned(step).has(name) && !allStatements(step).some(isOtherUse);
}

function termsOf(expression: Expression): Expression[] {
  return expression.kind === "binary" && expression.operator === "+"
    ? [expression.left, expression.right].flatMap(termsOf)
    : [expression];
}

/** In every column, since one that holds running totals may be the state's. */
function fallsByHalf({ observations }: Unit): boolean {
  return observations.every((column) => {
    let peak = 0;
    return column.some((value) => value !== null && 2 * value < (peak = Math.max(peak, value)));
  });
}
