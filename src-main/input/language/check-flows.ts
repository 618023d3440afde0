import { suggest } from "../../common/wording.ts";
import { checkExpression, declare, namesOf, type Scope } from "./check-expression.ts";
import { type Flow, type Flows, type ModelSyntax, type Name, OUTSIDE } from "./syntax.ts";
import { allFlows, allStatements, flowsIn } from "./walk.ts";

export function checkFlows(block: Flows, outer: Scope): void {
  // One label in a loop counts all the flows that it is written beside.
  const labels = new Map(
    flowsIn(block).flatMap(({ label }) => (label ? [[JSON.stringify(label), label] as const] : [])),
  );
  const tooEarly = "All rates are read before anyone moves. Use the label after the block.";
  const scope = { ...outer, names: new Map(outer.names), unavailable: new Map(outer.unavailable) };
  for (const { name } of labels.values()) scope.unavailable.set(name, tooEarly);
  const moved = new Set(
    flowsIn(block)
      .flatMap(({ sources, target }) => [...sources, target])
      .map(({ name }) => name),
  );
  for (const part of block.parts) {
    checkExpression(part.kind === "flow" ? part.rate : part.value, scope);
    if (part.kind === "assign") declare(part.target, "local", scope);
    else if (part.kind === "flow") checkFlow(part, scope);
    else {
      const { name, span } = part.target;
      if (block.method !== "deterministic") {
        scope.report(
          "misplaced",
          "Only deterministic flows have derivatives.",
          span,
          "Write `flows deterministic {`.",
        );
      } else if (scope.names.get(name) !== "state") refuseCompartment(part.target, scope);
      else if (moved.has(name)) {
        const suggestion = `Give it one derivative, or else flows alone, such as \`outside -> ${name}\`.`;
        scope.report(
          "bad-flow",
          `How \`${name}\` changes is already given in this block.`,
          span,
          suggestion,
        );
      }
      moved.add(name);
    }
  }
  for (const label of labels.values()) declare(label, "local", outer);
}

function refuseCompartment({ name, span }: Name, scope: Scope): void {
  if (scope.isReported(span)) return;
  const suggestion = suggest(
    name,
    [...namesOf(scope, "state"), OUTSIDE],
    "Add it to `states`, or write `outside`.",
  );
  scope.report("bad-flow", `\`${name}\` is not a state.`, span, suggestion);
}

function checkFlow({ sources, target, stages }: Flow, scope: Scope): void {
  for (const end of [...sources, target]) {
    if (end.name !== OUTSIDE && scope.names.get(end.name) !== "state") {
      refuseCompartment(end, scope);
    }
  }
  const seen = new Set([target.name]);
  for (const { name, span } of sources) {
    if (seen.has(name)) {
      scope.report(
        "bad-flow",
        `\`${name}\` appears twice in this flow.`,
        span,
        "Name each compartment once.",
      );
    } else if (name === OUTSIDE && stages !== undefined) {
      scope.report(
        "bad-flow",
        "Nobody waits outside, so it has no stages.",
        span,
        "Leave the stages out.",
      );
    }
    seen.add(name);
  }
}

/** The number of stages of each state that has several. */
export function stagesOf({ step }: ModelSyntax): Map<string, number> {
  return new Map(
    allFlows(step?.body ?? []).flatMap(({ sources, stages = 1 }) =>
      stages > 1 ? sources.map(({ name }) => [name, stages] as const) : [],
    ),
  );
}

/** What flows ask of the states that they move, wherever else in the step those are used. */
export function checkCompartments(model: ModelSyntax, { report }: Scope): void {
  const stages = stagesOf(model);
  const counts = new Set(
    model.states.flatMap(({ names, type }) =>
      type === "count" ? names.map(({ name }) => name) : [],
    ),
  );
  const refuseChange = ({ name, span }: Name): void => {
    if (!stages.has(name)) return;
    const message = `\`${name}\` is a total over stages, so only flows can change it in \`step\`.`;
    report("read-only", message, span, `Write a flow, such as \`outside -> ${name} at rate\`.`);
  };
  for (const statement of allStatements(model.step?.body ?? [])) {
    if (statement.kind === "assign" || statement.kind === "draw") refuseChange(statement.target);
    if (statement.kind !== "flows") continue;
    const staged = new Set<string>();
    for (const part of statement.parts) {
      if (part.kind === "assign") continue;
      if (part.kind === "derivative") refuseChange(part.target);
      const sources = part.kind === "flow" ? part.sources : [];
      for (const { name, span } of [...sources, part.target]) {
        if (statement.method !== "deterministic" || !counts.has(name)) continue;
        report(
          "bad-flow",
          `\`${name}\` is a count, and deterministic flows move parts of people.`,
          span,
          "Declare it as `real`.",
        );
      }
      if (part.kind !== "flow" || part.stages === undefined) continue;
      for (const { name, span } of sources) {
        if (staged.has(name) || part.stages !== (stages.get(name) ?? 1)) {
          const suggestion =
            "Give it one way out in stages. To divide those who finish, use a label, or a state for each outcome.";
          report(
            "bad-flow",
            `\`${name}\` is divided into stages by more than one flow.`,
            span,
            suggestion,
          );
        }
        staged.add(name);
      }
    }
  }
}
