import { spell } from "../../input/language/model.ts";
import type { Observation } from "../../input/language/syntax.ts";
import type { Graph } from "./graph.ts";
import type { Value } from "./nodes.ts";
import type { Plan, Site } from "./plan.ts";
import type { Slots } from "./slots.ts";

/** A moment within a block of flows: its time, and what the states that it moves held at its start and hold now. */
export interface Moment {
  time: Value;
  start: Map<string, Value>;
  values: Map<string, Value>;
  known: Map<Afresh, Value>;
}

export type Afresh = (moment: Moment) => Value;

export interface Variable {
  value: Value;
  /** Present for a local of a step, unless it was drawn or is changed in a loop. */
  afresh?: Afresh;
  /** The particles for which it was declared. */
  guard: Value;
}

/** What lowering knows at one point in a routine. */
export interface Frame {
  plan: Plan;
  graph: Graph;
  sites: Site[];
  slots: Slots;
  /** The place of each of the plan's covariates. */
  covariates: Map<string, number>;
  time: Value;
  /** The step's or the observation's own time, whatever time a formula or an ODE reads covariates at. */
  now: Value;
  /** States, their stages, and locals. */
  variables: Map<string, Variable>;
  /** Parameters that have been read already. */
  parameters: Map<string, Value>;
  /** 1 for the particles that reach this point, and 0 for the rest. */
  guard: Value;
  isStep?: boolean;
  /** What the routine makes of an observation: its density, or a draw. */
  observe?: (frame: Frame, observation: Observation) => void;
  /** In a simulation, what has been drawn for each column so far. */
  drawn?: Map<string, Value>;
  /** What it makes of a further term of the log-likelihood. */
  addTerm?: (term: Value) => void;
}

export function spellIn({ plan }: Frame, name: string): string {
  return spell(plan.model.vocabulary, name);
}

/** What one variable holds. For a state in stages, that is its first stage alone. */
export function readVariable({ variables }: Frame, name: string): Value {
  const variable = variables.get(name);
  if (!variable) throw new Error(`${name} is not a variable`);
  return variable.value;
}

export function loadColumn(
  { graph, plan }: Frame,
  kind: "observation" | "is_observed",
  column: string | undefined,
): Value {
  return graph.load({ kind, index: plan.model.observed.findIndex(({ name }) => name === column) });
}

export function readCovariate(
  { graph, plan, covariates }: Frame,
  name: string,
  time: Value,
  kind: "covariate" | "slope" = "covariate",
): Value {
  const constant = plan.constants?.get(name);
  if (constant !== undefined) return graph.constant(kind === "slope" ? 0 : constant);
  const when = plan.steady?.has(name) ? graph.constant(0) : time;
  return graph.covariate(covariates.get(name) ?? -1, when, kind);
}
