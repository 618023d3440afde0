/** An analysis's parameters, with one's role changed. */

import { fail } from "../../common/problem.ts";
import { suggest } from "../../common/wording.ts";
import {
  type Analysis,
  type Estimated,
  isEstimated,
  type Parameter,
} from "../../input/analysis/analysis.ts";
import { formulasOf, withDependencies } from "../../input/analysis/formulas.ts";
import { whyNotPooled } from "../../input/analysis/pool-checks.ts";
import { medianOf, pooledAmong, spreadOf, withPool } from "../../input/analysis/pools.ts";
import { sizeWalks } from "../../input/analysis/walks.ts";
import { observedUnits } from "../../input/data/panel.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";

/** From the one that has the fewest numbers to the one that has the most. */
export const SHARING_ROLES = ["shared", "pooled", "specific"] as const;

export type Role = (typeof SHARING_ROLES)[number];

/** A median or a spread stands for its pooled parameter. */
export function findAsked(analysis: Analysis, name: string): Estimated {
  const { columns } = layoutOf(analysis);
  const named = (wanted: string): Estimated | undefined =>
    columns.find((one) => one.name === wanted);
  const names = columns.map((parameter) => parameter.name);
  const unknown = `\`${name}\` is not among the estimated parameters.`;
  return (
    named(named(name)?.pool ?? name) ?? fail("unknown-parameter", unknown, {}, suggest(name, names))
  );
}

/** By default, a shared parameter is made specific, and any other is shared. */
export function withRole(analysis: Analysis, asked: Estimated, wanted?: Role): Parameter[] {
  const { parameters } = analysis.settings;
  const role = wanted ?? (asked.role === "shared" ? "specific" : "shared");
  checkChange(analysis, asked, role);
  // A pooled parameter's prior is its median's.
  const { prior } = (parameters.find(({ name }) => name === medianOf(asked.name)) ??
    asked) as Estimated;
  const changed = parameters.flatMap((one): Parameter[] => {
    if (one.pool === asked.name) return [];
    if (!isEstimated(one) || !(asked.simplex ?? [asked.name]).includes(one.name)) return [one];
    const own = { ...one, role, ...(one === asked && prior && { prior }) };
    return role === "pooled" ? withPool(own, undefined) : [own];
  });
  return sizeWalks(changed, analysis.panel.units, "refined");
}

function checkChange(analysis: Analysis, asked: Estimated, role: Role): void {
  const [{ name }, { parameters }] = [asked, analysis.settings];
  if (role === asked.role) {
    fail("bad-setting", `\`${name}\` is ${role} already.`, {}, "Ask for another role.");
  }
  if (asked.walk === 0) {
    const message = `\`${name}\` has a walk of 0, so it is not estimated.`;
    fail("bad-setting", message, {}, "Leave its walk out, and fit again.");
  }
  if (observedUnits(analysis.panel).length < 2) {
    fail("bad-setting", "With one unit, a shared parameter and a specific one are the same.");
  }
  if (parameters.some((one) => one.name === medianOf(name) && !isEstimated(one))) {
    const message = `The median of \`${name}\` is given, which no other role allows.`;
    fail(
      "bad-setting",
      message,
      {},
      `Profile \`${spreadOf(name)}\` to see whether that could be 0.`,
    );
  }
  if (role !== "pooled") return;
  const medians = pooledAmong(parameters).map((one) => medianOf(one.name));
  const isRead = withDependencies(medians, formulasOf(analysis)).has(name);
  const refusal = isRead
    ? `A median reads \`${name}\`, so it cannot be pooled.`
    : whyNotPooled(asked);
  if (refusal) fail("bad-setting", refusal, {}, "Ask for another role.");
}
