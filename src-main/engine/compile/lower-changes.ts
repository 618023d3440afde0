import { SLACK } from "./lower-builtin.ts";
import { type Frame, lowerExpression, lowerName } from "./lower-expression.ts";
import type { Value } from "./nodes.ts";
import { SCENARIO } from "./plan.ts";

/**
 * A parameter or a covariate, as the scenario in force has it. That holds for the steps from its start on, and so for the
 * observations after it. Its own expressions read everything unchanged.
 */
export function withChanges(frame: Frame, name: string, unchanged: Value): Value {
  const { graph, plan, now, isStep } = frame;
  const changes = plan.changes?.get(name);
  if (!changes) return unchanged;
  const plain = {
    ...frame,
    time: now,
    plan: { ...plan, changes: undefined },
    parameters: new Map<string, Value>(),
  };
  const slack = (isStep ? -SLACK : SLACK) * (plan.model.step?.length ?? 1);
  const hasBegun = graph.apply(
    "le",
    graph.apply("add", lowerName(plain, SCENARIO.from), slack),
    now,
  );
  return changes.reduce((otherwise, { scenario, value }) => {
    const changed = lowerExpression(plain, value);
    if (changed === otherwise) return otherwise;
    const isChosen = graph.apply("eq", lowerName(plain, SCENARIO.number), scenario);
    return graph.apply("select", graph.apply("mul", isChosen, hasBegun), changed, otherwise);
  }, unchanged);
}
