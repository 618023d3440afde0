import type { Panel } from "../data/panel.ts";
import type { Model } from "../language/model.ts";
import type { Domain } from "../language/syntax.ts";
import type { AnalysisFields } from "./schema.ts";

interface Declared {
  name: string;
  domain: Domain;
  /** Absent for a parameter that a formula brings. */
  default?: number;
  simplex?: string[];
}

export interface Estimated extends Declared {
  role: "shared" | "specific";
  start: [number, number];
  walk: number;
  /** Present when Panelfit chose the walk, and not the user. */
  isWalkChosen?: true;
  /** Only `initial` reads it, so it is perturbed once for each unit. */
  isInitial: boolean;
}

export type Parameter =
  | Estimated
  /** With no value, the analysis does not list it, and it is at the model's default. */
  | (Declared & { role: "fixed"; value?: number })
  | (Declared & { role: "formula"; formula: string });

/** The keys that a run keeps as they are written. The rest become its model, panel and parameters. */
type Kept = Omit<AnalysisFields, "model" | "data" | "covariates" | "parameters">;

/** Every choice, with the defaults filled in. Projects store it as JSON. */
export interface Settings extends Kept {
  title: string;
  /** Sorted by name, so that results do not depend on the order in which they were written. */
  parameters: Parameter[];
  /** Present when every start is an earlier run's best estimate, and not a draw from the ranges. */
  continues?: { run: number; point: number[] };
  /** Present when a finished run was given more iterations. `after` has each earlier total. */
  extends?: { run: number; after: number[] };
  /** Present when there is no search, and an earlier run's estimates are only scored. */
  scores?: { run: number };
  /** Present when each start holds one parameter at a value. With no iterations, that makes a slice. */
  profile?: ProfileSettings;
}

/** A shared parameter, or one unit's specific parameter. */
export interface Target {
  parameter: string;
  unit?: string;
}

export interface ProfileSettings extends Target {
  /** The estimate that every search starts from. */
  fit: { run: number; point: number[]; loglik: number; se: number | null };
  /** Each start's value. Null is one that the scouts will place. */
  values: (number | null)[];
  /** How many of the first starts serve only to find the range. */
  scouts: number;
  /** How many different values the scouts place. */
  points: number;
  searches: number;
  level: number;
  span: number;
  scale: "natural" | "estimation";
}

export type RunKind = "fit" | "evaluation" | "profile" | "slice";

export function kindOf({ scores, profile, search }: Settings): RunKind {
  if (profile) return search.iterations > 0 ? "profile" : "slice";
  return scores ? "evaluation" : "fit";
}

/** All that a run needs. It refers to no file. */
export interface Analysis {
  model: Model;
  panel: Panel;
  settings: Settings;
}

export function isEstimated(parameter: Parameter): parameter is Estimated {
  return parameter.role === "shared" || parameter.role === "specific";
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
