/** Each routine goes through three passes: lower (into a graph that optimises), prune, allocate. */

import type { State } from "../language/model.ts";
import type { Statement } from "../language/syntax.ts";
import { allocate, type Allocated } from "./allocate.ts";
import { Graph } from "./graph.ts";
import { lowerDensity, lowerDraw } from "./lower-distribution.ts";
import { check, type Frame, lowerName } from "./lower-expression.ts";
import { lowerStatements } from "./lower-statement.ts";
import type { Node, Value } from "./nodes.ts";
import { type Plan, type Site, swarmOf } from "./plan.ts";
import type { Program, Routine } from "./program.ts";
import { prune } from "./prune.ts";

export interface Compiled {
  program: Program;
  sites: Site[];
}

export function compile(plan: Plan): Compiled {
  const { model, shared } = plan;
  const swarm = swarmOf(plan).map(({ name }) => name);
  const sites: Site[] = [];
  let registers = 0;

  const finish = (graph: Graph, body: Node[], outputs: Value[]): Allocated => {
    const [once, repeated] = prune([graph.nodes, body], outputs);
    const allocated = allocate(once, repeated, outputs, model.states.length + swarm.length);
    registers = Math.max(registers, allocated.registers);
    return allocated;
  };
  const routine = (lower: (frame: Frame) => Value[]): Routine => {
    const frame = openFrame(plan, new Graph(), sites, model.states);
    const { once, outputs } = finish(frame.graph, [], lower(frame));
    return { code: once, outputs };
  };
  /** What cannot change from one step to the next is lifted into `interval`. */
  const process = ({ length, body }: { length: number; body: Statement[] }): Program["process"] => {
    const graph = new Graph();
    const step = graph.nest(() =>
      lowerTransition({ ...openFrame(plan, graph, sites, model.states), isStep: true }, body),
    );
    const { once, repeated } = finish(graph, step, []);
    return { longestStep: length, interval: once, step: repeated };
  };

  const routines = {
    initial: routine((frame) => lowerTransition(frame, model.initial)).code,
    process: model.step && process(model.step),
    weigh: routine(lowerWeight),
    emit: routine(lowerEmission),
    natural: routine((frame) => swarm.map((name) => lowerName(frame, name))),
  };
  const program = {
    registers,
    states: model.states.length,
    shared,
    specific: swarm.length - shared,
    ...countGiven(plan),
    resets: model.states.flatMap(({ resets }, index) => (resets ? [index] : [])),
    ...routines,
  };
  return { program, sites };
}

/** A program that runs none of the model, and only emits these parameters. It takes no swarm. */
export function compileParameters(plan: Plan, names: string[]): Compiled {
  const frame = openFrame(plan, new Graph(), [], []);
  const values = names.map((name) => lowerName(frame, name));
  const [nodes] = prune([frame.graph.nodes], values);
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
  return { program, sites: frame.sites };
}

function countGiven({ bindings, covariates }: Plan): Pick<Program, "inputs" | "covariates"> {
  const inputs = [...bindings.values()].filter(({ kind }) => kind === "input");
  return { inputs: inputs.length, covariates: covariates.length };
}

function openFrame(plan: Plan, graph: Graph, sites: Site[], states: State[]): Frame {
  const guard = graph.constant(1);
  const variables = new Map(
    states.map(({ name }, index) => [name, { value: graph.register(index, graph.depth), guard }]),
  );
  const time = graph.load({ kind: "time" }, graph.depth);
  return { plan, graph, sites, time, variables, parameters: new Map(), guard };
}

/** Runs the statements, and stores the states. */
function lowerTransition(frame: Frame, statements: Statement[]): Value[] {
  const readStates = (): Value[] =>
    frame.plan.model.states.map(({ name }) => lowerName(frame, name));
  const before = readStates();
  lowerStatements(frame, statements);
  frame.graph.assign(readStates().map((value, index) => [before[index], value]));
  return [];
}

function lowerWeight(frame: Frame): Value[] {
  const densities: Value[] = [];
  const observe: Frame["observe"] = (inner, one) => densities.push(lowerDensity(inner, one));
  lowerStatements({ ...frame, observe }, frame.plan.model.observe);
  return [frame.graph.sum(densities)];
}

function lowerEmission(frame: Frame): Value[] {
  const { model } = frame.plan;
  // A draw is 0 outside its guard, so the draws on the sides of an `if` just add up.
  const draws = new Map<string, Value>();
  const observe: Frame["observe"] = (inner, { column: { name, span }, distribution }) => {
    const draw = lowerDraw(inner, distribution);
    check(inner, draw, "number", { subject: `\`${name}\``, span, reads: distribution.args });
    draws.set(name, frame.graph.apply("add", draws.get(name) ?? 0, draw));
  };
  lowerStatements({ ...frame, observe }, model.observe);
  return model.observed.flatMap(({ name }) => draws.get(name) ?? []);
}
