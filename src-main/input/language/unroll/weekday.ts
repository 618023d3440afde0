/** `weekday(t)`, which is 1 for Monday to 7, and an array that it indexes. */

import { binary } from "../build.ts";
import type { Expression, Span } from "../syntax.ts";
import type { Reference, Written } from "../written.ts";
import { asWritten, meaningOf, placeholder, type Scope, type Unrolling } from "./scope.ts";

/** Two Mondays, in days since 1970. They are far apart, so that the length of a day keeps its digits. */
const MONDAYS = [4, 4 + 7 * 2600];

/** In days. A time that rounding has put this little before midnight is that midnight. */
const SLACK = 1e-6;

export function weekdayAt(unrolling: Unrolling, time: Expression, span: Span): Expression {
  const [early, late] = MONDAYS.map((day) => unrolling.vocabulary.clock(day, span));
  unrolling.hasDates = true;
  const days = binary(binary(time, "-", late), "*", (MONDAYS[1] - MONDAYS[0]) / (late - early));
  const whole: Expression = { kind: "call", name: "floor", args: [binary(days, "+", SLACK)], span };
  const seven: Expression = { kind: "number", value: 7, span };
  return { ...binary({ kind: "call", name: "mod", args: [whole, seven], span }, "+", 1), span };
}

function isWeekday(index: Written, outer: Scope): boolean {
  const { value, scope } = asWritten(index, outer);
  return value.kind === "call" && value.name === "weekday" && !meaningOf(value.name, scope);
}

/** The day is known only in the run, so each element counts on its own. Nothing, if no index is a weekday. */
export function byWeekday(
  unrolling: Unrolling,
  reference: Reference,
  scope: Scope,
): Expression | undefined {
  const { indices = [], span } = reference;
  const [place, array] = [
    indices.findIndex((one) => isWeekday(one, scope)),
    meaningOf(reference.name, scope),
  ];
  const group = array?.kind === "array" && place >= 0 ? array.groups.at(place) : undefined;
  if (!group) return undefined;
  if (group.members.length !== 7) {
    const message = `A weekday needs a group of seven, and \`${group.name}\` has ${group.members.length}.`;
    unrolling.report(
      "bad-index",
      message,
      indices[place].span,
      "Declare `groups { day: 1..7 }`, from Monday.",
    );
    return placeholder(span);
  }
  const today = unrolling.unroll(indices[place], scope);
  const args = group.members.map((text, day): Expression => ({
    kind: "choice",
    condition: binary(today, "==", day + 1),
    yes: unrolling.unroll(
      { ...reference, indices: indices.with(place, { kind: "text", text, span }) },
      scope,
    ),
    no: { kind: "number", value: 0, span },
    span,
  }));
  return { kind: "builtin", name: "sum", args, span };
}
