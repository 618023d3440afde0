/** A run along one parameter, in words. */

import { nameOfTarget } from "../../inference/hold.ts";
import { countOf, formatEstimate, formatInterval, formatPercent } from "../../problems/wording.ts";
import type { Printout, RunReport } from "../../results/report.ts";
import { formatHeading, formatTable, loglikColumns } from "../../results/text.ts";
import type { Mcap } from "../../statistics/mcap.ts";
import type { Description } from "../kind.ts";
import type { ProfileReport } from "./report.ts";
import type { ProfileSettings } from "./settings.ts";

export function describeAlong(
  { profile, extends: extended }: ProfileSettings,
  lead: string,
  sizes: string[] = [],
): Description {
  const [fit, target] = [profile.fit.run, nameOfTarget(profile)];
  const points = countOf((profile.values.length - profile.scouts) / profile.searches, "point");
  return {
    size: [`${lead} ${target}`, points, ...sizes].join(" · "),
    origin: extended ? `carries on no. ${extended.run}` : `from the best of no. ${fit}`,
    startsFrom: fit,
    holds: { fit, target },
  };
}

export function describeInterval(interval: Mcap): string {
  const { mle, level, delta, se_stat, se_mc } = interval;
  if (mle === null) return "There is no interval.";
  return [
    `Estimate ${formatEstimate(mle)}, ${formatPercent(level)} interval ${formatInterval(interval)}`,
    `Cut-off ${Number(delta).toFixed(2)} below the top. Standard errors: statistical ${formatEstimate(Number(se_stat))}, Monte Carlo ${formatEstimate(Number(se_mc))}`,
  ].join("\n");
}

export function printPoints(
  run: RunReport,
  profile: ProfileReport,
  file: string,
  { size }: Description,
  closing: string[] = [],
): Printout {
  const problems = [...profile.problems, ...run.doubts, ...(run.failure ? [run.failure] : [])];
  const table = formatTable(profile.points, [
    { heading: profile.target, cell: ({ value }) => formatEstimate(value) },
    ...loglikColumns(),
  ]);
  return {
    problems,
    fields: { ...profile, problems },
    paragraphs: [formatHeading(run, file, size), table, ...closing],
  };
}
