import { constantValue } from "../../input/language/constant.ts";
import { type Builtin, type Expression, nameOnly } from "../../input/language/syntax.ts";
import { type Frame, loadColumn, readCovariate } from "./frame.ts";
import type { Graph } from "./graph.ts";
import type { Value } from "./nodes.ts";
import { subjectOf } from "./slots.ts";

/** As a share of a step: a time this little before a step's start is that start, rounded down. */
export const SLACK = 1e-7;

/** Lowers an expression in the same frame. */
type Lower = (expression: Expression) => Value;

export function lowerBuiltin(frame: Frame, builtin: Builtin, lower: Lower): Value {
  const { graph, plan, time } = frame;
  const { name, args } = builtin;
  const slack = SLACK * (plan.model.step?.length ?? 1);
  switch (name) {
    case "sum":
      // Each term is added as it is made, so that few are held at once.
      return args.reduce(
        (total, term) => graph.apply("add", total, lower(term)),
        graph.constant(0),
      );
    case "observed":
      return (
        frame.drawn?.get(builtin.column ?? "") ?? loadColumn(frame, "observation", builtin.column)
      );
    case "is_observed":
      return loadColumn(frame, name, builtin.column);
    case "normal_cdf":
      return graph.apply(name, lower(args[0]));
    case "slope": {
      const [read] = args;
      return readCovariate(
        frame,
        subjectOf(builtin),
        read.kind === "call" ? lower(read.args[0]) : time,
        name,
      );
    }
    case "on": {
      const ahead = graph.apply("sub", graph.apply("add", lower(args[0]), slack), time);
      return graph.apply(
        "mul",
        graph.apply("le", 0, ahead),
        graph.apply("lt", ahead, lower(nameOnly("dt"))),
      );
    }
    case "lag":
      return lowerLag(frame, builtin, constantValue(args[1]) - slack, lower);
    case "spline": {
      const [x, from, to] = args.slice(0, 3).map(lower);
      const pieces = args.length - 6;
      const share = graph.apply("div", graph.apply("sub", x, from), graph.apply("sub", to, from));
      const place = graph.apply("mul", graph.apply("min", graph.apply("max", share, 0), 1), pieces);
      return combine(graph, args.slice(3), lower, (index) =>
        bSpline(graph, graph.apply("abs", graph.apply("sub", place, index - 1))),
      );
    }
    case "periodic_spline": {
      const [x, period] = args.slice(0, 2).map(lower);
      const knots = args.length - 2;
      const place = graph.apply(
        "mul",
        graph.apply("div", graph.apply("mod", x, period), period),
        knots,
      );
      return combine(graph, args.slice(2), lower, (index) => {
        const direct = graph.apply("abs", graph.apply("sub", place, index));
        const around = graph.apply("sub", knots, direct);
        // With three knots, a spline is wider than the period and meets itself.
        return knots > 3
          ? bSpline(graph, graph.apply("min", direct, around))
          : graph.apply("add", bSpline(graph, direct), bSpline(graph, around));
      });
    }
  }
}

function lowerLag(frame: Frame, lag: Builtin, duration: number, lower: Lower): Value {
  const { graph, slots, isStep } = frame;
  const history = slots.histories.get(subjectOf(lag));
  if (!history) throw new Error("a lag has no history");
  const depth = isStep ? 1 : 0;
  const earlier = graph.recall(history, duration, depth);
  const before = lag.args.at(2);
  if (!before) return earlier;
  const elapsed = graph.apply(
    "sub",
    graph.load({ kind: "time" }, depth),
    graph.load({ kind: "start" }),
  );
  return graph.apply("select", graph.apply("lt", elapsed, duration), lower(before), earlier);
}

function combine(
  graph: Graph,
  coefficients: Expression[],
  lower: Lower,
  basis: (index: number) => Value,
): Value {
  return coefficients.reduce(
    (total, coefficient, index) =>
      graph.apply("add", total, graph.apply("mul", lower(coefficient), basis(index))),
    graph.constant(0),
  );
}

/** The cubic B-spline on whole-numbered knots, at a distance from its peak: ((2 − d)₊³ − 4 (1 − d)₊³) / 6. */
function bSpline(graph: Graph, distance: Value): Value {
  const cube = (reach: number): Value => {
    const rest = graph.apply("max", graph.apply("sub", reach, distance), 0);
    return graph.apply("mul", graph.apply("mul", rest, rest), rest);
  };
  return graph.apply("div", graph.apply("sub", cube(2), graph.apply("mul", 4, cube(1))), 6);
}
