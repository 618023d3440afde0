import { formatRange } from "../../common/wording.ts";
import type { Panel, Series } from "../data/panel.ts";
import type { Model } from "../language/model.ts";
import type { Domain } from "../language/syntax.ts";
import type { AnalysisFields, EvaluateSettings, SearchSettings } from "./schema.ts";

interface Declared {
  name: string;
  domain: Domain;
  /** Absent for a parameter that a formula brings. */
  default?: number;
  simplex?: string[];
  /** Of a median or a spread, the pooled parameter that it belongs to. */
  pool?: string;
}

export interface Estimated extends Declared {
  role: "shared" | "pooled" | "specific";
  start: [number, number];
  walk: number;
  /** Present when Panelfit chose the walk, and not the user. */
  isWalkChosen?: true;
  /** Only `initial` reads it, so it is perturbed once for each unit. */
  isInitial: boolean;
  /** Present when it sets the time of an event, so that the likelihood is a staircase along it. */
  isEventTime?: true;
  /** The 95% range of a normal density on the estimation scale. */
  prior?: [number, number];
}

/** One that a profile has solved for keeps its prior, which counts as often as it did. */
interface Computed extends Declared, Pick<Estimated, "prior"> {
  role: "formula";
  formula: string;
  estimatedAs?: Estimated["role"];
}

export type Parameter =
  | Estimated
  /** With no value, the analysis does not list it, and it is at the model's default. */
  | (Declared & { role: "fixed"; value?: number })
  | Computed;

/** The keys that a run keeps as they are written. The rest become its model, panel and parameters. */
type Kept = Omit<AnalysisFields, "model" | "data" | "covariates" | "parameters" | "scenarios">;

/** What would happen, or would have, if parameters or covariates were otherwise. */
export interface Scenario {
  name: string;
  /** On the model's scale. By default, the last observation. */
  from?: number;
  units?: string[];
  /** Expressions, by the names that were written. */
  set: Record<string, string>;
  /** From its own table: for a covariate, each unit's series by the unit's name. */
  covariates: Record<string, Record<string, Series>>;
}

/** Every choice, with the defaults filled in. A kind of run may add its own. */
export interface Settings extends Kept {
  title: string;
  /** Sorted by name, so that results do not depend on the order in which they were written. */
  parameters: Parameter[];
  search: SearchSettings;
  evaluate: EvaluateSettings;
  /** How the table was prepared, in sentences. */
  preparation?: string[];
  scenarios?: Scenario[];
}

/** All that a run needs. It refers to no file. */
export interface Analysis<Own extends Settings = Settings> {
  model: Model;
  panel: Panel;
  settings: Own;
}

export function isEstimated(parameter: Parameter): parameter is Estimated {
  return parameter.role !== "fixed" && parameter.role !== "formula";
}

/** To follow its start range. */
export function describePrior(parameter: Parameter): string {
  const prior = isEstimated(parameter) && parameter.prior;
  return prior ? `, with a prior of ${formatRange(prior)}` : "";
}

/** The members of each simplex. */
export function simplexesOf<Member extends Declared>(parameters: Member[]): Member[][] {
  const members = parameters.filter(({ simplex }) => simplex);
  return [...Map.groupBy(members, ({ simplex }) => simplex?.[0]).values()];
}

/** A fixed parameter's value, before any simplex is made to add up to 1. */
export function heldValue(parameter: Parameter): number | undefined {
  return parameter.role === "fixed" ? (parameter.value ?? parameter.default) : undefined;
}

export function withSettings<Own extends Settings>(
  analysis: Analysis<Own>,
  changes: Partial<Own>,
): Analysis<Own> {
  return { ...analysis, settings: { ...analysis.settings, ...changes } };
}
