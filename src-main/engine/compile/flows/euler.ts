/** Flows over a whole step at once, at the rates of its start. */

import { type Flows, OUTSIDE } from "../../../input/language/syntax.ts";
import { type Frame, readVariable } from "../frame.ts";
import { check, lowerName } from "../lower-expression.ts";
import type { Value } from "../nodes.ts";
import { blameCompartment, type Changes, checkWhole, type Rated, readRates } from "./arrows.ts";

export function lowerEuler(frame: Frame, block: Flows): Changes {
  const { graph, slots } = frame;
  const { arrows } = readRates(frame, block);
  const states = new Map<string, Value>();
  const change = (name: string, operation: "add" | "sub", amount: Value): void => {
    if (name !== OUTSIDE) {
      states.set(
        name,
        graph.apply(operation, states.get(name) ?? readVariable(frame, name), amount),
      );
    }
  };
  const moves: [Rated, Value][] = [];
  for (const [name, competing] of Map.groupBy(arrows, ({ from }) => from)) {
    const { total, parts } =
      name === OUTSIDE ? drawArrivals(frame, competing) : drawDepartures(frame, competing);
    change(name, "sub", total);
    competing.forEach((arrow, index) => moves.push([arrow, parts[index]]));
  }

  const labels = new Map<string, Value>();
  for (const [{ to, label }, moved] of moves) {
    change(to, "add", moved);
    if (label) labels.set(label, graph.apply("add", labels.get(label) ?? 0, moved));
  }
  // Arrivals are the one way in which flows can take a count past what a double holds exactly.
  for (const { flow, from, to } of arrows) {
    const grown = states.get(to);
    if (!grown || from !== OUTSIDE || !slots.counts.has(to)) continue;
    check(frame, grown, "count", blameCompartment(frame, flow.target, flow));
  }
  return new Map([...states, ...labels]);
}

interface Drawn {
  total: Value;
  parts: Value[];
}

function drawArrivals(frame: Frame, arrows: Rated[]): Drawn {
  const { graph, guard } = frame;
  const parts = arrows.map(({ rate }) =>
    graph.draw("poisson", [graph.apply("mul", rate, lowerName(frame, "dt"))], guard),
  );
  return { total: graph.sum(parts), parts };
}

/** An Euler-multinomial draw: how many leave, then how many of those take each way out in turn. */
function drawDepartures(frame: Frame, arrows: Rated[]): Drawn {
  const { graph, guard } = frame;
  const present = readVariable(frame, arrows[0].from);
  checkWhole(frame, arrows[0]);

  const rates = arrows.map(({ rate }) => rate);
  const rateFrom = (index: number): Value => graph.sum(rates.slice(index).reverse());
  const binomial = (n: Value, p: Value): Value => graph.draw("binomial", [n, p], guard);
  const total = binomial(present, graph.apply("chance", rateFrom(0), lowerName(frame, "dt")));

  let undecided = total;
  const parts = rates.map((rate, index) => {
    if (index === rates.length - 1) return undecided;
    const part = binomial(undecided, graph.apply("share", rate, rateFrom(index)));
    undecided = graph.apply("sub", undecided, part);
    return part;
  });
  return { total, parts };
}
