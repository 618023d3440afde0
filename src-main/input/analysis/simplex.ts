import { error, fail, type Problem } from "../../common/problem.ts";
import { formatNumber, listNames } from "../../common/wording.ts";
import { sum } from "../../common/moments.ts";
import { type Estimated, heldValue, isEstimated, type Parameter } from "./analysis.ts";
import type { AnalysisFile } from "./file.ts";

/** Shares that add up to 1 within this are left as they are, so that a fixed one never moves. */
const ROUNDING = 1e-12;

/** Published shares are rounded, so all of them together may be this far from 1 without remark. */
export const SHARE_TOLERANCE = 0.01;

/** What the fixed members of a simplex leave for the estimated ones. */
export function shareLeft(members: Parameter[]): number {
  return 1 - sum(members.map((member) => heldValue(member) ?? 0));
}

/** The `values` of some `estimated` parameters, with each simplex's scaled to what is left for them. */
export function withSharesScaled(
  parameters: Parameter[],
  estimated: Estimated[],
  values: number[],
): number[] {
  return estimated.map(({ simplex }, index) => {
    if (!simplex) return values[index];
    const total = sum(values.filter((_, other) => simplex.includes(estimated[other].name)));
    return (
      (values[index] / total) * shareLeft(parameters.filter(({ name }) => simplex.includes(name)))
    );
  });
}

/**
 * Makes the shares add up to 1 by scaling the members with the weakest claim to their values: those at
 * a default, failing that those given in a table, and failing that all the fixed ones.
 */
export function balanceShares(
  members: Parameter[],
  shares: number[],
  isGiven: boolean[],
  unit: string,
): number[] {
  if (Math.abs(sum(shares) - 1) <= ROUNDING) return shares;
  const isSearched = members.some(isEstimated);
  const claims = members.map((member, index) => {
    if (isGiven[index]) return 1;
    return member.role === "fixed" && (isSearched || member.value !== undefined) ? 2 : 0;
  });
  const isKept = claims.map((claim) => claims.some((other) => other < claim));
  const kept = sum(shares.filter((_, index) => isKept[index]));
  const scaled = sum(shares.filter((_, index) => !isKept[index]));
  if (kept > 1 + ROUNDING || scaled === 0) {
    const names = listNames(
      members.filter((_, index) => isKept[index] || scaled === 0).map(({ name }) => name),
    );
    fail(
      "bad-simplex",
      `In \`${unit}\`, ${names} add up to ${formatNumber(kept)}.`,
      {},
      "A simplex's shares add up to 1.",
    );
  }
  return shares.map((share, index) =>
    isKept[index] ? share : (share / scaled) * Math.max(1 - kept, 0),
  );
}

export function checkSimplex(members: Parameter[], { locate }: AnalysisFile): Problem[] {
  const estimated = members.filter(isEstimated);
  if (estimated.length === 0) return checkFixedShares(members, locate);
  const names = listNames(estimated.map(({ name }) => name));
  const refuse = (message: string, suggestion: string): Problem[] => [
    error("bad-simplex", message, locate("parameters", estimated[0].name), suggestion),
  ];
  if (estimated.length === 1) {
    return refuse(
      `${names} cannot vary while the rest of its simplex is fixed.`,
      "Estimate another member too, or fix this one.",
    );
  }
  if (estimated.some(({ role }) => role !== estimated[0].role)) {
    return refuse(
      `${names} are in one simplex, so they need one role.`,
      "Make them all shared, or all specific.",
    );
  }
  const left = shareLeft(members);
  const beyond = estimated.find(({ prior }) => left > 0 && prior && prior[1] >= left);
  if (beyond) {
    const message = `The fixed shares leave ${formatNumber(left)}, so the prior of \`${beyond.name}\` must lie below that.`;
    const place = locate("parameters", beyond.name, "prior");
    return [error("bad-simplex", message, place, "Lower its upper end.")];
  }
  return left > 0
    ? []
    : refuse(
        `The fixed shares add up to ${formatNumber(1 - left)}, leaving nothing for ${names}.`,
        "Lower them.",
      );
}

function checkFixedShares(members: Parameter[], locate: AnalysisFile["locate"]): Problem[] {
  const listed = members.filter((member) => member.role === "fixed" && member.value !== undefined);
  const left = shareLeft(listed);
  if (listed.length === members.length ? Math.abs(left) <= SHARE_TOLERANCE : left >= -ROUNDING) {
    return [];
  }
  const message = `${listNames(listed.map(({ name }) => name))} add up to ${formatNumber(1 - left)}.`;
  return [
    error(
      "bad-simplex",
      message,
      locate("parameters", listed[0].name),
      "A simplex's shares add up to 1.",
    ),
  ];
}
