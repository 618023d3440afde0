/** A run along one parameter, in words. */

import {
  countOf,
  formatEstimate,
  formatInterval,
  formatPercent,
  formatterAmong,
} from "../../common/wording.ts";
import { nameOfTarget } from "../../methods/parameters/hold.ts";
import type { Mcap } from "../../methods/profile/mcap.ts";
import type { Description } from "../kind.ts";
import type { Printout, RunReport } from "../report/report.ts";
import { formatHeading, formatTable, loglikColumns, priorColumns } from "../report/text.ts";
import type { ProfileReport } from "./report.ts";
import type { ProfileSettings, SearchPoint } from "./settings.ts";

export function describeAlong(
  { profile, extends: extended }: ProfileSettings,
  lead: string,
  sizes: string[] = [],
): Description {
  const [fit, target] = [profile.fit.run, nameOfTarget(profile)];
  const { climbs, values, scouts, searches } = profile;
  const count = climbs
    ? profile.points + climbs.added.flat().length
    : (values.length - scouts) / searches;
  const points = climbs && !climbs.grid ? [] : [countOf(count, "point")];
  return {
    size: [`${lead} ${target}`, ...points, ...sizes].join(" · "),
    origin: extended ? `carries on no. ${extended.run}` : `from the best of no. ${fit}`,
    startsFrom: fit,
    holds: { fit, target, extends: extended?.run },
  };
}

export function describeInterval(interval: Mcap & Partial<ProfileReport>): string {
  const { mle, level, delta, se_stat, se_mc } = interval;
  if (mle === null) return "There is no interval.";
  const errors =
    se_stat === null || se_mc === null
      ? ""
      : ` Standard errors: statistical ${formatEstimate(se_stat)}, Monte Carlo ${formatEstimate(se_mc)}`;
  return [
    `Estimate ${formatterAmong([interval.lower, interval.upper])(mle)}, ${formatPercent(level)} interval ${formatInterval(interval)}`,
    `Cut-off ${Number(delta).toFixed(2)} below the top.${errors}`,
    ...(interval.notes ?? []),
    ...(interval.uncorrected
      ? [`Uncorrected, it would be ${formatInterval(interval.uncorrected)}.`]
      : []),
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
  const format = formatterAmong(profile.points.map(({ value }) => value));
  const toGain = ({ shortfall }: SearchPoint): string => shortfall?.toFixed(2) ?? "";
  const table = formatTable(profile.points, [
    { heading: profile.target, cell: ({ value }) => format(value) },
    ...loglikColumns(),
    ...priorColumns(profile.points),
    ...(profile.points.some(toGain) ? [{ heading: "still to gain", cell: toGain }] : []),
  ]);
  return {
    problems,
    fields: { ...profile, problems },
    paragraphs: [formatHeading(run, file, size), table, ...closing],
  };
}
