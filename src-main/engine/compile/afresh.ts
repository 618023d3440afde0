/** Flows that read their rates many times in a step read the locals above them afresh too. */

import type { Expression } from "../../input/language/syntax.ts";
import { namesRead } from "../../input/language/walk.ts";
import type { Afresh, Frame, Moment, Variable } from "./frame.ts";
import { lowerExpression } from "./lower-expression.ts";
import type { Value } from "./nodes.ts";

/** What was drawn stays as it was. So does a state that has been assigned since it was read. */
export function valueAt(
  moment: Moment,
  name: string,
  { value, afresh }: Pick<Variable, "value" | "afresh">,
): Value {
  if (!afresh) return (moment.start.get(name) === value && moment.values.get(name)) || value;
  const known = moment.known.get(afresh) ?? afresh(moment);
  moment.known.set(afresh, known);
  return known;
}

/** The variables that some expressions read, as they are now. */
export function variablesRead(
  { slots, variables }: Frame,
  expressions: Expression[],
): [string, Variable][] {
  return [...namesRead(expressions)]
    .flatMap((name) => slots.stages.get(name) ?? name)
    .flatMap((name): [string, Variable][] => {
      const variable = variables.get(name);
      return variable ? [[name, { ...variable }]] : [];
    });
}

/** For a local that is given the value of an `expression` here. */
export function afreshOf(frame: Frame, expression: Expression): Afresh {
  const read = variablesRead(frame, [expression]);
  return (moment) => {
    const variables = new Map(
      read.map(([name, one]) => [name, { ...one, value: valueAt(moment, name, one) }]),
    );
    return lowerExpression({ ...frame, time: moment.time, variables }, expression);
  };
}
