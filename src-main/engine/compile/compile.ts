/** Each routine goes through five passes: lower (into a graph that optimises), prune, fuse, confine, allocate. */

import { type Expression, nameOnly, type Statement } from "../../input/language/syntax.ts";
import { hasTerms } from "../../input/language/traits.ts";
import { allocate, type Allocated } from "./allocate.ts";
import { confine } from "./confine.ts";
import { type Frame, readVariable, spellIn } from "./frame.ts";
import { fuse } from "./fuse.ts";
import { Graph } from "./graph.ts";
import { lowerDensity, lowerDraw } from "./lower-distribution.ts";
import { check, lowerExpression, lowerName } from "./lower-expression.ts";
import { lowerStatements } from "./lower-statement.ts";
import type { Node, Value } from "./nodes.ts";
import { type Plan, type Site, swarmOf } from "./plan.ts";
import type { Program, Routine } from "./program.ts";
import { prune } from "./prune.ts";
import { type Slots, slotsOf } from "./slots.ts";

export interface Compiled {
  program: Program;
  sites: Site[];
}

/** A plain program has no chains and skips nothing. Tests hold the quick one to its every bit. */
export function compile(plan: Plan, form: "quick" | "plain" = "quick"): Compiled {
  const { model, shared, traced = [] } = plan;
  const slots = slotsOf(plan);
  const swarm = swarmOf(plan).map(({ name }) => name);
  const sites: Site[] = [];
  let registers = 0;

  const finish = (graph: Graph, body: Node[], outputs: Value[]): Allocated => {
    const pruned = prune([graph.nodes, body], outputs);
    const [once, repeated] = form === "quick" ? fuse(pruned, outputs) : pruned;
    if (form === "quick") confine([once, repeated], outputs);
    const allocated = allocate(once, repeated, outputs, slots.size + swarm.length);
    registers = Math.max(registers, allocated.registers);
    return allocated;
  };
  const routine = (lower: (frame: Frame) => Value[]): Routine => {
    const frame = openFrame(plan, new Graph(), sites, slots);
    const { once, outputs } = finish(frame.graph, [], lower(frame));
    return { code: once, outputs };
  };
  /** What cannot change from one step to the next is lifted into `interval`. */
  const process = ({ length, body }: { length: number; body: Statement[] }): Program["process"] => {
    const graph = new Graph();
    const step = graph.nest(() => {
      const frame = { ...openFrame(plan, graph, sites, slots), isStep: true };
      remember(frame);
      lowerTransition(frame, body);
    });
    const { once, repeated } = finish(graph, step, []);
    return { longestStep: length, interval: once, step: repeated };
  };

  const routines = {
    initial: routine((frame) => {
      // For an observation at t0, which no step comes before.
      lowerTransition(frame, model.initial, remember);
      return [];
    }).code,
    process: model.step && process(model.step),
    weigh: routine(lowerWeight),
    emit: routine(lowerEmission),
    natural: routine((frame) => swarm.map((name) => lowerName(frame, name))),
    trace:
      traced.length > 0 || slots.size > model.states.length
        ? routine((frame) => [
            ...model.states.map(({ name }) => lowerName(frame, name)),
            ...traced.map(({ value }) => lowerExpression(frame, value)),
          ])
        : undefined,
  };
  const program = {
    registers,
    states: slots.size,
    shared,
    specific: swarm.length - shared,
    ...countGiven(plan),
    ...resetsOf(plan, slots),
    ...(hasTerms(model) && { weighsGaps: true as const }),
    ...routines,
  };
  return { program, sites };
}

function resetsOf({ model }: Plan, slots: Slots): Pick<Program, "resets" | "batches"> {
  const registersOf = (name: string): number[] =>
    (slots.stages.get(name) ?? []).map((stage) => slots.variables.indexOf(stage));
  const batches = model.states.flatMap(({ name, resetBy }) => {
    const columns = resetBy?.map((column) =>
      model.observed.findIndex((other) => other.name === column),
    );
    return columns ? registersOf(name).map((state) => ({ state, columns })) : [];
  });
  return {
    resets: model.states.flatMap(({ name, resets }) => (resets ? registersOf(name) : [])),
    ...(batches.length > 0 && { batches }),
  };
}

/** What it takes to work out expressions that read no state. */
export function lowerApart(
  plan: Plan,
  expressions: Expression[],
): { nodes: Node[]; values: Value[]; sites: Site[] } {
  const none: Slots = {
    variables: [],
    stages: new Map(),
    counts: new Set(),
    histories: new Map(),
    size: 0,
  };
  const frame = openFrame(plan, new Graph(), [], none);
  const values = expressions.map((expression) => lowerExpression(frame, expression));
  return { nodes: prune([frame.graph.nodes], values)[0], values, sites: frame.sites };
}

/** A program that runs none of the model, and only emits these parameters. It takes no swarm. */
export function compileParameters(plan: Plan, names: string[]): Compiled {
  const { nodes, values, sites } = lowerApart(plan, names.map(nameOnly));
  const { once, outputs, registers } = allocate(nodes, [], values, 0);
  const program = {
    registers,
    states: 0,
    shared: 0,
    specific: 0,
    ...countGiven(plan),
    resets: [],
    initial: [],
    // The engine requires a register for the weight, though a simulation never reads it.
    weigh: { code: [], outputs: [0] },
    emit: { code: once, outputs },
    natural: { code: [], outputs: [] },
  };
  return { program, sites };
}

function countGiven({ bindings, covariates }: Plan): Pick<Program, "inputs" | "covariates"> {
  const inputs = [...bindings.values()].filter(({ kind }) => kind === "input");
  return { inputs: inputs.length, covariates: covariates.length };
}

function openFrame(plan: Plan, graph: Graph, sites: Site[], slots: Slots): Frame {
  const guard = graph.constant(1);
  const variables = new Map(
    slots.variables.map((name, index) => {
      const value = graph.register(index, graph.depth);
      if (slots.counts.has(name)) value.isWhole = true;
      return [name, { value, guard }];
    }),
  );
  const time = graph.load({ kind: "time" }, graph.depth);
  const covariates = new Map(plan.covariates.map((name, index) => [name, index]));
  return {
    plan,
    graph,
    sites,
    slots,
    covariates,
    time,
    now: time,
    variables,
    parameters: new Map(),
    guard,
  };
}

/** Runs the statements, then `finish`, and stores the states. */
function lowerTransition(
  frame: Frame,
  statements: Statement[],
  finish?: (frame: Frame) => void,
): void {
  const readStates = (): Value[] => frame.slots.variables.map((name) => readVariable(frame, name));
  const before = readStates();
  lowerStatements(frame, statements);
  finish?.(frame);
  frame.graph.assign(readStates().map((value, index) => [before[index], value]));
}

function remember(frame: Frame): void {
  for (const [name, history] of frame.slots.histories) {
    frame.graph.remember(lowerName(frame, name), history);
  }
}

function lowerWeight(frame: Frame): Value[] {
  const terms: Value[] = [];
  const addTerm = (term: Value): void => void terms.push(term);
  const observe: Frame["observe"] = (inner, one) => addTerm(lowerDensity(inner, one));
  lowerStatements({ ...frame, observe, addTerm }, frame.plan.model.observe);
  return [frame.graph.sum(terms)];
}

function lowerEmission(frame: Frame): Value[] {
  const { model } = frame.plan;
  // A draw is 0 outside its guard, so the draws on the sides of an `if` just add up.
  const draws = new Map<string, Value>();
  const observe: Frame["observe"] = (inner, { column: { name, span }, distribution }) => {
    const draw = lowerDraw(inner, distribution);
    check(inner, draw, "number", {
      subject: `\`${spellIn(frame, name)}\``,
      span,
      reads: distribution.args,
    });
    draws.set(name, frame.graph.apply("add", draws.get(name) ?? 0, draw));
  };
  lowerStatements({ ...frame, observe, drawn: draws }, model.observe);
  return model.observed.map(({ name }) => draws.get(name) ?? frame.graph.constant(0));
}
