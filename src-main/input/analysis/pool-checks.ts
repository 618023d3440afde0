/** What cannot be pooled. */

import { error, type Problem } from "../../common/problem.ts";
import { isInsideDomain } from "../language/domain.ts";
import type { Estimated, Parameter } from "./analysis.ts";
import type { AnalysisFile } from "./file.ts";
import { type Formulas, withDependencies } from "./formulas.ts";
import { medianOf, pooledAmong } from "./pools.ts";

export function whyNotPooled({ name, simplex, isEventTime }: Estimated): string | undefined {
  if (!simplex && !isEventTime) return undefined;
  return `\`${name}\` ${simplex ? "is part of a simplex" : "sets the time of an event"}, so it cannot be pooled.`;
}

export function checkPool(
  pooled: Estimated,
  parameters: Parameter[],
  formulas: Formulas,
  { fields, locate }: AnalysisFile,
): Problem[] {
  const [{ name, domain, walk, prior }, refusal] = [pooled, whyNotPooled(pooled)];
  const refuse = (key: string, message: string, suggestion: string): Problem[] => [
    error("bad-parameter", message, locate("parameters", name, key), suggestion),
  ];
  if (refusal) return refuse("role", refusal, "Make it shared or specific.");
  if (walk === 0) {
    return refuse(
      "walk",
      `\`${name}\` is pooled, so it cannot stay where it starts.`,
      "Leave its walk out.",
    );
  }
  const { median } = fields.parameters[name];
  if (median !== undefined && prior) {
    const message = `A prior for \`${name}\` would be that of its median, which is not estimated.`;
    return refuse("prior", message, "Leave out the prior or the median.");
  }
  if (typeof median === "number" && !isInsideDomain(median, domain)) {
    const message = `The median of \`${name}\` must lie inside its domain, and ${median} does not.`;
    return refuse("median", message, "Change it, or leave it out to have it estimated.");
  }
  const read = withDependencies([medianOf(name)], formulas);
  const other = pooledAmong(parameters).find((one) => read.has(one.name));
  if (!other) return [];
  const message = `The median of \`${name}\` reads \`${other.name}\`, which is pooled.`;
  return refuse("median", message, "Use shared parameters and covariates.");
}
