/** Flows as an ordinary differential equation, by one step of the classical Runge–Kutta method. */

import type { Flows } from "../../../input/language/syntax.ts";
import { type Frame, readVariable, spellIn } from "../frame.ts";
import { SLACK } from "../lower-builtin.ts";
import { check, lowerName } from "../lower-expression.ts";
import type { Value } from "../nodes.ts";
import { allArrows, type Changes, fluxOf, namesMoved, readRates, transfer } from "./arrows.ts";

export function lowerDeterministic(frame: Frame, block: Flows): Changes {
  const { graph, time, plan } = frame;
  const { odeSteps = 1 } = plan.model;
  const { compartments, labels } = namesMoved(allArrows(frame, block));
  const others = block.parts.flatMap((part) =>
    part.kind === "derivative" ? [part.target.name] : [],
  );
  let changes: Changes = new Map(
    [...compartments, ...others].map((name) => [name, readVariable(frame, name)]),
  );

  const dt = graph.apply("div", lowerName(frame, "dt"), odeSteps);
  for (let step = 0; step < odeSteps; step++) {
    const now = step === 0 ? time : graph.apply("add", time, graph.apply("mul", step, dt));
    changes = rungeKutta({ ...frame, time: now }, block, changes, labels, dt);
  }
  for (const name of frame.slots.stages.keys()) {
    const value = changes.get(name);
    const subject = `After a step of these flows, \`${spellIn(frame, name)}\``;
    if (value) check(frame, value, "finite", { subject, span: block.span, reads: [] });
  }
  return changes;
}

function rungeKutta(
  frame: Frame,
  block: Flows,
  start: Changes,
  labels: string[],
  dt: Value,
): Changes {
  const { graph, time } = frame;
  const slopesAt = (elapsed: Value, values: Changes): Changes => {
    const stage = { ...frame, time: graph.apply("add", time, elapsed) };
    // A trial value may overshoot below 0, and its rates with it.
    const { arrows, derivatives } = readRates(stage, block, values, values === start);
    for (const arrow of arrows) transfer(frame, derivatives, arrow, fluxOf(frame, arrow, values));
    return derivatives;
  };
  const ahead = (
    length: Value,
    slopeOf: (name: string) => Value | undefined,
    names = [...start.keys()],
  ): Changes =>
    new Map(
      names.map((name) => [
        name,
        graph.apply("add", start.get(name) ?? 0, graph.apply("mul", length, slopeOf(name) ?? 0)),
      ]),
    );

  const half = graph.apply("mul", dt, 0.5);
  // Both ends are read from just inside the step, so that what changes at either counts on its own side.
  const k1 = slopesAt(graph.apply("mul", dt, SLACK), start);
  const k2 = slopesAt(
    half,
    ahead(half, (name) => k1.get(name)),
  );
  const k3 = slopesAt(
    half,
    ahead(half, (name) => k2.get(name)),
  );
  const k4 = slopesAt(
    graph.apply("mul", dt, 1 - SLACK),
    ahead(dt, (name) => k3.get(name)),
  );
  const weighted = (name: string): Value => {
    const pair = (a: Changes, b: Changes): Value =>
      graph.apply("add", a.get(name) ?? 0, b.get(name) ?? 0);
    return graph.apply("add", pair(k1, k4), graph.apply("mul", 2, pair(k2, k3)));
  };
  return ahead(graph.apply("div", dt, 6), weighted, [...start.keys(), ...labels]);
}
