/** What is said under a table of approximate intervals, or in its place. */

import { listNames } from "../../common/wording.ts";

export const REASONS = {
  held: "Its walk is 0, so it was not estimated.",
  boundary: "The likelihood is flat along it, and it has run far past its start range.",
  "no-spread":
    "The units may well be all alike, with a spread of 0. Profile it for an upper limit.",
  flat: "The likelihood is flat along it, or along it and others together.",
  curved:
    "It trades off with others along a curved ridge, which a quadratic cannot describe. Profile it.",
  noisy: "The curvature could not be told from Monte Carlo noise.",
  rough:
    "The likelihood is not smooth here, as when a parameter is rounded or has a threshold. Profile it.",
  "off-peak": "The estimate is not at the top of a smooth hill. Search further, or profile it.",
  stairs:
    "It is the time of an event, or depends on one, so the likelihood is a staircase along it. Profile it.",
  known: "It depends on nothing that was estimated.",
  undefined: "It is not a number at this estimate.",
  unmeasured: "Standard errors have not been measured for this run.",
  "too-brief": "The run was too brief to measure standard errors.",
};

/** These speak of no one number, and so need no names. */
const OF_WHOLE_RUN = [REASONS.noisy, REASONS.unmeasured, REASONS["too-brief"]];

/** Whether a run of their own could give errors that are missing. */
export function isWorthMeasuring(rows: { reason?: string }[]): boolean {
  return rows.some(({ reason = "" }) => OF_WHOLE_RUN.includes(reason));
}

/** Goes with every table of standard errors. */
export function describeIntervals(rows: { profiled?: true }[]): string {
  const kinds = rows.some(({ profiled }) => profiled)
    ? "The intervals of each unit's own parameters follow its likelihood. The others are"
    : "These intervals are";
  return `${kinds} a quadratic approximation, and standard errors are on the estimation scale (log or logit, where a parameter is bounded). Profile what you will publish.`;
}

export function hasIntervals(rows: { reason?: string }[]): boolean {
  return rows.some(({ reason }) => reason === undefined);
}

/** The footnotes of a table of intervals: why some are withheld, and why some are in doubt. */
export function notesOn(rows: { reason?: string; caution?: string }[]): string[] {
  return [...new Set(rows.flatMap(({ reason, caution }) => reason ?? caution ?? []))];
}

/** For an estimate none of whose numbers has an interval. */
export function explainNoIntervals(rows: { parameter: string; reason?: string }[]): string {
  const groups = [...Map.groupBy(rows, ({ reason }) => reason)];
  const reasons = groups.map(([reason = "", own]) =>
    groups.length > 1 || !OF_WHOLE_RUN.includes(reason)
      ? `For ${listNames([...new Set(own.map(({ parameter }) => parameter))])}: ${reason}`
      : reason,
  );
  return ["There are no intervals.", ...reasons].join(" ");
}
