import {
  type DistributionName,
  DISTRIBUTIONS,
  isDistribution,
} from "../../input/language/builtins.ts";
import type { Call, Observation } from "../../input/language/syntax.ts";
import { hasTerms } from "../../input/language/traits.ts";
import { type Frame, loadColumn, spellIn } from "./frame.ts";
import { check, lowerChecked, lowerName } from "./lower-expression.ts";
import type { Value } from "./nodes.ts";

export function lowerDraw(frame: Frame, call: Call): Value {
  return frame.graph.draw(...lowerArguments(frame, call), frame.guard);
}

/** Narrows the guard to nothing when the column is missing at this time. */
export function whereObserved(frame: Frame, column: string): Frame {
  const { graph, plan, guard } = frame;
  // Unless it has terms to add, the engine skips a time with no observation, so a lone column is never missing.
  if (plan.model.observed.length === 1 && !hasTerms(plan.model)) return frame;
  const isObserved = loadColumn(frame, "is_observed", column);
  return { ...frame, guard: graph.apply("mul", guard, isObserved) };
}

/** The log density of the current observation, and 0 outside the guard. */
export function lowerDensity(
  frame: Frame,
  { column, distribution, tolerance }: Observation,
): Value {
  const { graph } = frame;
  const [name, args] = lowerArguments(frame, distribution);
  if (name === "normal" || name === "lognormal") args.push(lowerLog(frame, args[1]));
  let density = graph.density(name, [loadColumn(frame, "observation", column.name), ...args]);
  const { span, args: reads } = distribution;
  const subject = `The density of \`${spellIn(frame, column.name)}\``;
  check(frame, density, "log_density", { subject, span, reads });
  if (tolerance) {
    const floor = lowerChecked(frame, tolerance, "non_negative", "The tolerance");
    density = graph.apply("log_add", density, graph.apply("log", floor));
  }
  return graph.apply("select", frame.guard, density, 0);
}

/** A search holds a positive parameter as its logarithm already. */
function lowerLog({ graph, slots }: Frame, value: Value): Value {
  const exponent = value.kind === "apply" && value.operation === "exp" && value.operands[0];
  const isSearched = exponent && exponent.kind === "register" && exponent.register >= slots.size;
  return isSearched ? exponent : graph.apply("log", value);
}

function lowerArguments(
  frame: Frame,
  { name, args, span, writtenAs }: Call,
): [DistributionName, Value[]] {
  if (!isDistribution(name)) throw new Error(`${name} is not a distribution`);
  const { graph, plan } = frame;
  const values = Object.entries(DISTRIBUTIONS[name].parameters).map(
    ([parameter, requirement], index) =>
      lowerChecked(
        frame,
        args[index],
        requirement,
        `The \`${writtenAs?.parameters[index] ?? parameter}\` of \`${writtenAs?.name ?? name}\``,
      ),
  );
  if (name === "uniform") {
    const width = graph.apply("sub", values[1], values[0]);
    const subject = "The `high - low` of `uniform`";
    check(frame, width, "non_negative", { subject, span, reads: args });
  }
  if (name === "gamma_noise") {
    values.push(
      frame.isStep ? lowerName(frame, "dt") : graph.constant(plan.model.step?.length ?? 1),
    );
  }
  return [name, values];
}
