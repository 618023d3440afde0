/** The functions that take an array, a state, a covariate or a date, and not only numbers. */

import { countOf } from "../../../common/wording.ts";
import { LATER_FUNCTIONS } from "../builtins.ts";
import { constantValue } from "../constant.ts";
import { parseDate } from "../dates.ts";
import { stemOf } from "../groups.ts";
import type { Expression } from "../syntax.ts";
import type { Written, WrittenCall } from "../written.ts";
import { elementsNamed, readName } from "./arrays.ts";
import { asWritten, meaningOf, placeholder, type Scope, type Unrolling } from "./scope.ts";
import { weekdayAt } from "./weekday.ts";

const FEWEST_COEFFICIENTS = { spline: 4, periodic_spline: 3 };

export function unrollBuiltin(
  unrolling: Unrolling,
  { name, args, span }: WrittenCall,
  scope: Scope,
): Expression {
  const unroll = (arg: Written): Expression => unrolling.unroll(arg, scope);
  const refuse = (at: Pick<Written, "span">, message: string, suggestion: string): Expression => {
    unrolling.report("wrong-arguments", message, at.span, suggestion);
    return placeholder(span);
  };
  const roleOf = (read: Expression): string | undefined => {
    const meaning =
      "name" in read && read.kind !== "builtin"
        ? meaningOf(stemOf(read.name), unrolling.top)
        : undefined;
    return meaning && "role" in meaning ? meaning.role : undefined;
  };
  const elements = (): Expression[] | undefined =>
    elementsNamed(unrolling, args[0], scope)?.map((element) =>
      unrolling.count(span, () => readName(unrolling, element)),
    );

  const parameters = LATER_FUNCTIONS.get(name) ?? [];
  const form = `Write \`${name}(${parameters.join(", ")})\`.`;
  const needed = parameters.filter((parameter) => !parameter.startsWith("[")).length;
  if (args.length < needed || args.length > parameters.length) {
    return refuse(
      { span },
      `\`${name}\` takes ${countOf(needed, "argument")}, not ${args.length}.`,
      form,
    );
  }
  switch (name) {
    case "date":
      return (
        unrollDate(unrolling, asWritten(args[0], scope).value) ??
        refuse(args[0], "This is not a date.", `${form.slice(0, -1)}, with the year first.`)
      );
    case "weekday":
      return weekdayAt(unrolling, unroll(args[0]), span);
    case "sum": {
      const terms = elements();
      if (terms) return { kind: "builtin", name, args: terms, span };
      return refuse(
        args[0],
        "This is not an array.",
        "Write `sum(I)`, or `sum(a in age: weight[a] * I[a])`.",
      );
    }
    case "spline":
    case "periodic_spline": {
      const coefficients = elements() ?? [];
      if (coefficients.length >= FEWEST_COEFFICIENTS[name]) {
        return {
          kind: "builtin",
          name,
          args: [...args.slice(1).map(unroll), ...coefficients],
          span,
        };
      }
      const message = `\`${name}\` needs an array of ${FEWEST_COEFFICIENTS[name]} or more coefficients.`;
      return refuse(
        args[0],
        message,
        "Declare `groups { knot: 1..6 }` and a parameter `c[knot]`, and give it `c`.",
      );
    }
    case "lag": {
      const [state, duration, ...before] = args.map(unroll);
      if (state.kind !== "name" || roleOf(state) !== "state") {
        const suggestion = "Keep the value in a state. For a covariate, write `name(t - 14)`.";
        return refuse(args[0], "Only a state can be read as it was earlier.", suggestion);
      }
      const value = constantValue(duration);
      if (value > 0 && value < Infinity) {
        return {
          kind: "builtin",
          name,
          args: [state, { kind: "number", value, span }, ...before],
          span,
        };
      }
      const suggestion = "For a delay that is estimated, use a flow `in 3 stages`.";
      return refuse(args[1], "A lag's duration must be a constant above 0.", suggestion);
    }
    case "slope": {
      const covariate = unroll(args[0]);
      if (roleOf(covariate) === "covariate") {
        return { kind: "builtin", name, args: [covariate], span };
      }
      return refuse(
        args[0],
        "Only a covariate has a slope.",
        "Write `slope(pop)`, or `slope(pop(time))`.",
      );
    }
    default:
      return { kind: "builtin", name: "normal_cdf", args: args.map(unroll), span };
  }
}

function unrollDate(unrolling: Unrolling, written: Written): Expression | undefined {
  const day = written.kind === "text" ? parseDate(written.text) : undefined;
  if (day === undefined) return undefined;
  const { span } = written;
  const time: Expression = { kind: "number", value: unrolling.vocabulary.clock(day, span), span };
  unrolling.dates.add(time);
  unrolling.hasDates = true;
  return time;
}
