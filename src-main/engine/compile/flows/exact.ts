/** Flows event by event, by Gillespie's direct method. Particles take their events in lockstep. */

import type { Flows } from "../../../input/language/syntax.ts";
import { type Frame, readVariable } from "../frame.ts";
import { addSite, lowerName } from "../lower-expression.ts";
import type { Value } from "../nodes.ts";
import {
  allArrows,
  type Changes,
  checkWhole,
  fluxOf,
  namesMoved,
  type Rated,
  readRates,
  transfer,
} from "./arrows.ts";

export function lowerExact(frame: Frame, block: Flows): Changes {
  const { graph } = frame;
  const all = allArrows(frame, block);
  for (const arrow of all) checkWhole(frame, arrow);
  const { compartments, labels } = namesMoved(all);
  const people: Changes = new Map(
    compartments.map((name) => [name, graph.variable(readVariable(frame, name))]),
  );
  const carried: Changes = new Map([
    ...people,
    ...labels.map((name) => [name, graph.variable(graph.constant(0))] as const),
  ]);
  const wasActive = graph.variable(frame.guard);
  const timeLeft = graph.variable(lowerName(frame, "dt"));

  let arrows: Rated[] = [];
  /** The running total of the arrows' rates of events. */
  const totals: Value[] = [];
  let wait = timeLeft;
  graph.loop(
    () => {
      ({ arrows } = readRates({ ...frame, guard: wasActive }, block, people));
      for (const arrow of arrows) {
        totals.push(graph.apply("add", totals.at(-1) ?? 0, fluxOf(frame, arrow, people)));
      }
      const total = totals.at(-1) ?? graph.constant(0);
      const exponential = graph.draw("exponential", [graph.constant(1)], wasActive);
      wait = graph.apply("div", exponential, total);
      const isInTime = graph.apply("lt", exponential, graph.apply("mul", total, timeLeft));
      const blame = { subject: "A step of these exact flows", span: block.span, reads: [] };
      return { active: graph.apply("select", wasActive, isInTime, 0), ...addSite(frame, blame) };
    },
    (active) => {
      const uniform = graph.draw("uniform", [graph.constant(0), graph.constant(1)], active);
      const chosen = graph.apply("mul", uniform, totals.at(-1) ?? 0);
      const after = new Map(carried);
      let wasReached = graph.constant(0);
      for (const [index, arrow] of arrows.entries()) {
        const isReached = graph.apply(
          "select",
          active,
          graph.apply("lt", chosen, totals[index]),
          0,
        );
        transfer(frame, after, arrow, graph.apply("sub", isReached, wasReached));
        wasReached = isReached;
      }
      graph.assign([
        [wasActive, active],
        [timeLeft, graph.apply("sub", timeLeft, wait)],
        ...Array.from(carried, ([name, slot]): [Value, Value] => [slot, after.get(name) ?? slot]),
      ]);
    },
  );
  return new Map(Array.from(carried, ([name, slot]) => [name, graph.snapshot(slot)]));
}
