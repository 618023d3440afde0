/** A block of flows as arrows between single variables, which is what each way of running it needs. */

import { type Flow, type Flows, type Name, OUTSIDE } from "../../../input/language/syntax.ts";
import { expressionsOf, flowsIn } from "../../../input/language/walk.ts";
import { valueAt, variablesRead } from "../afresh.ts";
import { type Afresh, type Frame, readVariable, spellIn } from "../frame.ts";
import { type Blame, check, lowerChecked, lowerExpression } from "../lower-expression.ts";
import type { Value } from "../nodes.ts";

/** From one stage of one source of one flow. */
export interface Arrow {
  flow: Flow;
  source: Name;
  from: string;
  to: string;
  /** Absent from one stage to the next. */
  label?: string;
}

export interface Rated extends Arrow {
  rate: Value;
}

/** The new value of each variable that a block changes, and the number that each of its labels names. */
export type Changes = Map<string, Value>;

function arrowsOf({ slots }: Frame, flow: Flow): Arrow[] {
  return flow.sources.flatMap((source) =>
    (slots.stages.get(source.name) ?? [OUTSIDE]).map((from, stage, all) =>
      flow.stages !== undefined && stage < all.length - 1
        ? { flow, source, from, to: all[stage + 1] }
        : { flow, source, from, to: flow.target.name, label: flow.label?.name },
    ),
  );
}

export function allArrows(frame: Frame, block: Flows): Arrow[] {
  return flowsIn(block).flatMap((flow) => arrowsOf(frame, flow));
}

/** The variables that the arrows move people into or out of, and their labels. */
export function namesMoved(arrows: Arrow[]): { compartments: string[]; labels: string[] } {
  return {
    compartments: [...new Set(arrows.flatMap(({ from, to }) => [from, to]))].filter(
      (name) => name !== OUTSIDE,
    ),
    labels: [...new Set(arrows.flatMap(({ label }) => label ?? []))],
  };
}

/** Reads the block's locals, rates and derivatives, where the variables hold `values` in place of their own. */
export function readRates(
  outer: Frame,
  block: Flows,
  values: Changes = new Map(),
  isChecked = true,
): { arrows: Rated[]; derivatives: Changes } {
  const { graph, guard } = outer;
  const frame = { ...outer, variables: new Map(outer.variables) };
  // A label is among the values, and is no variable until the block ends.
  const moved = [...values.keys()].filter((name) => outer.variables.has(name));
  const start = new Map(moved.map((name) => [name, readVariable(outer, name)]));
  const moment = { time: outer.time, start, values, known: new Map<Afresh, Value>() };
  for (const [name, local] of values.size > 0 ? variablesRead(outer, expressionsOf(block)) : []) {
    if (local.afresh) frame.variables.set(name, { value: valueAt(moment, name, local), guard });
  }
  for (const [name, value] of values) frame.variables.set(name, { value, guard });
  const [arrows, derivatives]: [Rated[], Changes] = [[], new Map<string, Value>()];
  for (const part of block.parts) {
    const name = spellIn(frame, part.target.name);
    const [expression, requirement, subject] =
      part.kind === "flow"
        ? ([
            part.rate,
            "non_negative",
            `The rate of \`${part.sources.map((source) => spellIn(frame, source.name)).join(", ")} -> ${name}\``,
          ] as const)
        : part.kind === "assign"
          ? ([part.value, "number", `\`${name}\``] as const)
          : ([part.value, "finite", `\`${name}'\``] as const);
    const value = isChecked
      ? lowerChecked(frame, expression, requirement, subject)
      : lowerExpression(frame, expression);
    if (part.kind === "assign") frame.variables.set(part.target.name, { value, guard });
    else if (part.kind === "derivative") derivatives.set(part.target.name, value);
    else {
      const rate = part.stages === undefined ? value : graph.apply("mul", part.stages, value);
      arrows.push(...arrowsOf(frame, part).map((arrow) => ({ ...arrow, rate })));
    }
  }
  return { arrows, derivatives };
}

/** Takes an amount along an arrow, and counts it under the arrow's label. A name that is new starts at 0. */
export function transfer(
  { graph }: Frame,
  changes: Changes,
  { from, to, label }: Arrow,
  amount: Value,
): void {
  const change = (name: string | undefined, operation: "add" | "sub"): void => {
    if (name !== undefined && name !== OUTSIDE) {
      changes.set(name, graph.apply(operation, changes.get(name) ?? 0, amount));
    }
  };
  change(from, "sub");
  change(to, "add");
  change(label, "add");
}

/** People per unit of time, where the compartments hold `values`. */
export function fluxOf({ graph }: Frame, { from, rate }: Rated, values: Changes): Value {
  return graph.apply("mul", rate, values.get(from) ?? 1);
}

/** People leave one by one, so a compartment that is `real` must hold a whole number too. */
export function checkWhole(frame: Frame, { from, source, flow }: Arrow): void {
  if (from === OUTSIDE || frame.slots.counts.has(from)) return;
  check(frame, readVariable(frame, from), "count", blameCompartment(frame, source, flow));
}

export function blameCompartment(frame: Frame, { name, span }: Name, { rate }: Flow): Blame {
  return { subject: `The compartment \`${spellIn(frame, name)}\``, span, reads: [rate] };
}
