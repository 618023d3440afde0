import { type Flow, type Name, OUTSIDE } from "../language/syntax.ts";
import { type Blame, check, type Frame, lowerChecked, lowerName } from "./lower-expression.ts";
import type { Value } from "./nodes.ts";

/** One source of one flow. */
interface Arrow {
  flow: Flow;
  source: Name;
  rate: Value;
}

/** The new value of each compartment that the flows touch, and the number that each label names. */
export function lowerFlows(
  frame: Frame,
  flows: Flow[],
): { states: Map<string, Value>; labels: Map<string, Value> } {
  const { graph } = frame;
  const arrows = flows.flatMap((flow) => {
    const subject = `The rate of \`${flow.sources.map(({ name }) => name).join(", ")} -> ${flow.target.name}\``;
    const rate = lowerChecked(frame, flow.rate, "non_negative", subject);
    return flow.sources.map((source) => ({ flow, source, rate }));
  });

  const states = new Map<string, Value>();
  const change = (name: string, operation: "add" | "sub", amount: Value): void => {
    if (name !== OUTSIDE) {
      states.set(name, graph.apply(operation, states.get(name) ?? lowerName(frame, name), amount));
    }
  };
  const moves: [Flow, Value][] = [];
  for (const [name, competing] of Map.groupBy(arrows, ({ source }) => source.name)) {
    const { total, parts } =
      name === OUTSIDE ? drawArrivals(frame, competing) : drawDepartures(frame, competing);
    change(name, "sub", total);
    competing.forEach(({ flow }, index) => moves.push([flow, parts[index]]));
  }

  const labels = new Map<string, Value>();
  for (const [{ target, label }, moved] of moves) {
    change(target.name, "add", moved);
    if (label) labels.set(label.name, graph.apply("add", labels.get(label.name) ?? 0, moved));
  }
  // Arrivals are the one way in which flows can take a count past what a double holds exactly.
  for (const { flow, source } of arrows) {
    const grown = states.get(flow.target.name);
    if (!grown || source.name !== OUTSIDE || !isCount(frame, flow.target.name)) continue;
    check(frame, grown, "count", blameCompartment(flow.target, flow));
  }
  return { states, labels };
}

interface Drawn {
  total: Value;
  parts: Value[];
}

function drawArrivals(frame: Frame, arrows: Arrow[]): Drawn {
  const { graph, guard } = frame;
  const parts = arrows.map(({ rate }) =>
    graph.draw("poisson", [graph.apply("mul", rate, lowerName(frame, "dt"))], guard),
  );
  return { total: graph.sum(parts), parts };
}

/** An Euler-multinomial draw: how many leave, then how many of those take each way out in turn. */
function drawDepartures(frame: Frame, arrows: Arrow[]): Drawn {
  const { graph, guard } = frame;
  const { source, flow } = arrows[0];
  const present = lowerName(frame, source.name);
  if (!isCount(frame, source.name)) check(frame, present, "count", blameCompartment(source, flow));

  const rates = arrows.map(({ rate }) => rate);
  const rateFrom = (index: number): Value => graph.sum(rates.slice(index).reverse());
  const exponent = graph.apply("mul", rateFrom(0), graph.apply("neg", lowerName(frame, "dt")));
  const binomial = (n: Value, p: Value): Value => graph.draw("binomial", [n, p], guard);
  const total = binomial(present, graph.apply("neg", graph.apply("expm1", exponent)));

  let undecided = total;
  const parts = rates.map((rate, index) => {
    if (index === rates.length - 1) return undecided;
    const part = binomial(undecided, graph.apply("share", rate, rateFrom(index)));
    undecided = graph.apply("sub", undecided, part);
    return part;
  });
  return { total, parts };
}

function blameCompartment({ name, span }: Name, { rate }: Flow): Blame {
  return { subject: `The compartment \`${name}\``, span, reads: [rate] };
}

export function isCount({ plan }: Frame, name: string): boolean {
  return plan.model.states.some((state) => state.name === name && state.isCount);
}
