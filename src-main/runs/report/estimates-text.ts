/** A run's starts and its best estimate, for the terminal. */

import type { Problem } from "../../common/problem.ts";
import { countOf, formatEstimate } from "../../common/wording.ts";
import { rank } from "../../project/estimates.ts";
import { formatUncertainty, isTabulated } from "../errors/text.ts";
import type { Estimate, Printout, RunReport } from "./report.ts";
import {
  type Column,
  formatHeading,
  formatLoglik,
  formatTable,
  loglikColumns,
  priorColumns,
} from "./text.ts";

/** Starts tend to fail in the same way, and the JSON has every reason. */
const MOST_PROBLEMS = 5;

/** `method` says in a line where the estimates came from. */
export function printEstimates(report: RunReport, file: string, method: string): Printout {
  const { best } = report;
  const { replicates, particles } = report.settings.evaluate;
  const evaluation = `Evaluation: ${countOf(replicates, "replicate")} of ${countOf(particles, "particle")}`;
  return {
    problems: [
      ...problemsOfStarts(report).slice(0, MOST_PROBLEMS),
      ...report.doubts,
      ...(report.failure ? [report.failure] : []),
    ],
    paragraphs: [
      formatHeading(report, file, method, evaluation),
      best && !isTabulated(report) ? formatValues("", { shared: best.shared }) : "",
      ...formatUncertainty(report, file),
      best ? formatValues("unit", best.specific) : "",
      report.verdict ?? "",
      best ? describeBest(best) : "",
      formatStarts(report),
    ],
  };
}

export function printUncertainty(report: RunReport, file: string, origin: string): Printout {
  return {
    problems: [...report.doubts, ...(report.failure ? [report.failure] : [])],
    paragraphs: [formatHeading(report, file, origin), ...formatUncertainty(report, file)],
  };
}

function problemsOfStarts({ starts, best }: RunReport): Problem[] {
  const failures = starts.flatMap((start): Problem[] => {
    if (start.status === "finished" || !start.failure) return [];
    return [
      {
        ...start.failure,
        severity: best ? "warning" : "error",
        message: `Start ${start.start} failed. ${start.failure.message}`,
      },
    ];
  });
  const ofBest = (best?.evaluations ?? []).flatMap(({ iteration, problems }) =>
    problems.map((problem): Problem => ({
      ...problem,
      severity: "warning",
      message: `Evaluating the best start at iteration ${iteration}: ${problem.message}`,
    })),
  );
  const all = [...failures, ...ofBest, ...(best?.kind === "combined" ? best.problems : [])];
  // That one is among the doubts.
  return all.filter(({ code }) => code !== "long-step");
}

function formatStarts({ starts, best }: RunReport): string {
  type Start = RunReport["starts"][number];
  const shared = Object.keys(best?.shared ?? {}).map((name): Column<Start> => ({
    heading: name,
    cell: (start) => (start.status === "finished" ? formatEstimate(start.shared[name]) : ""),
  }));
  const isDropped = (start: Start): boolean => describeStart(start) === "dropped";
  const dropped = starts.filter(isDropped).length;
  const table = formatTable(rank(starts.filter((start) => !isDropped(start))), [
    { heading: "start", cell: ({ start }) => String(start) },
    { heading: "estimate", cell: describeStart, isText: true },
    ...loglikColumns(),
    ...priorColumns(starts),
    ...shared,
  ]);
  return dropped > 0
    ? `${table}\nand ${countOf(dropped, "start")} that fell behind; --json gives them all`
    : table;
}

function describeStart(start: RunReport["starts"][number]): string {
  if (start.status !== "finished") return start.status;
  const restart = start.restarts.at(-1);
  return restart ? `${start.kind}, from ${restart.leader} after ${restart.iteration}` : start.kind;
}

function describeBest(best: Estimate): string {
  const finish = best.kind === "combined" ? ", improved further and evaluated afresh" : "";
  return `Best: start ${best.start}${finish}, log-likelihood ${formatLoglik(best)}`;
}

function formatValues(heading: string, values: Estimate["specific"]): string {
  const rows = Object.entries(values);
  const columns = Object.keys(rows[0][1]).map((name): Column<(typeof rows)[number]> => ({
    heading: name,
    cell: ([, own]) => formatEstimate(own[name]),
  }));
  if (columns.length === 0) return "";
  return formatTable(rows, [{ heading, cell: ([name]) => name, isText: true }, ...columns]);
}
