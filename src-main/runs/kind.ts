/** What the queue, the cluster, the history and the command line know of a kind of run. */

import { type Problem, warning } from "../common/problem.ts";
import type { Analysis, Settings } from "../input/analysis/analysis.ts";
import { analysisSchema } from "../input/analysis/schema.ts";
import type { Smoothing } from "../methods/profile/mcap.ts";
import type { Project } from "../project/open.ts";
import type { Judgement, Printout, RunReport } from "./report/report.ts";
import type { Stage } from "./stages/stage.ts";

/** `Own` is the analysis's settings with whatever the kind adds. A run stores them as JSON. */
export interface RunKind<Own extends Settings = Settings> {
  /** Runs are stored under it, so it never changes. */
  name: string;
  /** Each says how much work it is, and from that come the progress, the cost and a cluster's limits. */
  stages(analysis: Analysis<Own>): Stage[];
  describe(settings: Own): Description;
  /** What the command line prints. */
  print(project: Project, report: RunReport<Own>, options: PrintOptions): Printout;
  /** For a kind whose best point is an estimate in its own right, and can be ranked against others. */
  judge?(project: Project, run: number): Judgement;
  /** For a kind whose starts depend on the seed. */
  drawStart?(analysis: Analysis<Own>, start: number): Float64Array;
  /** Why a run that has been through all its stages has nothing to show. By default, that every start failed. */
  failure?(project: Project, run: number): Problem | undefined;
}

export interface Description {
  /** Its method and size, in words. */
  size: string;
  /** Present if it stops as soon as more work would not help. */
  mayEndEarly?: true;
  /** What it took from an earlier run, in words. */
  origin?: string;
  /** The run whose estimate it starts at, with that run's cooled walks. */
  startsFrom?: number;
  /** For a run along one parameter: the fit that it is made from, what it holds, and any run whose points it has. */
  holds?: { fit: number; target: string; extends?: number };
  /** For a run of standard errors: the run whose estimate they are for. */
  measures?: number;
  /** For a forecast, hidden states or a backtest: the run whose estimate it has, or null if values were given. */
  looksFrom?: number | null;
  /** For those too: what it rests on, in sentences. */
  basis?: string[];
  /** For a fit that asks whether a parameter should be shared: the fit that it is compared with. */
  contrasts?: { fit: number; parameter: string };
}

export interface PrintOptions extends Partial<Smoothing> {
  /** The project, as the user named it. */
  file: string;
}

/** A run that is yet to be stored. */
export interface Plan<Own extends Settings = Settings> {
  kind: RunKind<Own>;
  analysis: Analysis<Own>;
  pointOf: (start: number) => Float64Array;
  instructionSet?: string;
  warnings?: Problem[];
  /** Gives the new run what an earlier one has done already. */
  inherit?: (run: number) => void;
}

/** The seconds that a run may take, and the passes that a brief trial says would surely fit in them. */
export interface Limit {
  seconds: number;
  work: number;
}

export interface Resized extends Settings {
  /** What the analysis said, where the run has chosen sizes or parameters of its own. */
  asked?: Pick<Settings, "search" | "evaluate"> & Partial<Pick<Settings, "parameters">>;
  /** Present when it keeps to a time. */
  limit?: Limit;
}

/** Without what any kind has added or chosen. */
export function commonSettings(settings: Resized): Settings {
  const common = Object.entries(settings).filter(
    ([key]) => key in analysisSchema.shape || key === "preparation",
  );
  return { ...(Object.fromEntries(common) as Settings), ...settings.asked };
}

/** Said before a run begins, of `what` would take so many `times` its time. */
export function warnOfShortTime(what: string, times: number): Problem {
  const message = `The time is too short for ${what}, which would take about ${Number(times.toPrecision(2))} times as long.`;
  return warning("short-time", message, {}, "Give it more time.");
}
