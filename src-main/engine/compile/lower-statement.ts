/**
 * Particles run in lockstep, so both sides of an `if` are computed, and a `while` runs until the last
 * particle is done. A guard says which particles each draw, check and assignment applies to.
 */

import type { Branch, Expression, Loop, Statement } from "../../input/language/syntax.ts";
import { columnsRead, expressionsOf, namesAssigned } from "../../input/language/walk.ts";
import { afreshOf, valueAt } from "./afresh.ts";
import { lowerDeterministic } from "./flows/deterministic.ts";
import { lowerEuler } from "./flows/euler.ts";
import { lowerExact } from "./flows/exact.ts";
import { type Afresh, type Frame, spellIn } from "./frame.ts";
import { lowerDraw, whereObserved } from "./lower-distribution.ts";
import { addSite, check, lowerChecked, lowerExpression } from "./lower-expression.ts";
import type { Value } from "./nodes.ts";

const FLOW_METHODS = { euler: lowerEuler, deterministic: lowerDeterministic, exact: lowerExact };

export function lowerStatements(outer: Frame, statements: Statement[]): void {
  const frame = { ...outer, variables: new Map(outer.variables) };
  for (const statement of statements) lowerStatement(frame, statement);
}

function lowerStatement(frame: Frame, statement: Statement): void {
  switch (statement.kind) {
    case "assign":
    case "draw": {
      const value =
        statement.kind === "draw"
          ? lowerDraw(frame, statement.distribution)
          : lowerExpression(frame, statement.value);
      const { name, span } = statement.target;
      const [requirement, subject] = frame.slots.counts.has(name)
        ? (["count", `The count \`${spellIn(frame, name)}\``] as const)
        : (["number", `\`${spellIn(frame, name)}\``] as const);
      check(frame, value, requirement, { subject, span, reads: expressionsOf(statement) });
      const isLocal = statement.kind === "assign" && frame.isStep && !frame.slots.stages.has(name);
      setVariable(frame, name, value, isLocal ? afreshOf(frame, statement.value) : undefined);
      break;
    }
    case "flows":
      for (const [name, value] of FLOW_METHODS[statement.method](frame, statement)) {
        setVariable(frame, name, value);
      }
      break;
    case "term":
      if (frame.addTerm) {
        const known = [...columnsRead([statement.value])].reduce(whereObserved, frame);
        const term = lowerChecked(
          known,
          statement.value,
          "log_density",
          "The term that is added to `loglik`",
        );
        frame.addTerm(frame.graph.apply("select", known.guard, term, 0));
      }
      break;
    case "observation":
      frame.observe?.(whereObserved(frame, statement.column.name), statement);
      break;
    case "if":
      lowerBranch(frame, statement);
      break;
    case "while":
      lowerLoop(frame, statement);
  }
}

/** Declares the name if it is new. Otherwise the particles that are not here keep the old value. */
function setVariable(
  { graph, variables, guard }: Frame,
  name: string,
  value: Value,
  afresh?: Afresh,
): void {
  const variable = variables.get(name);
  if (!variable) variables.set(name, { value, afresh, guard });
  else if (variable.guard === guard) Object.assign(variable, { value, afresh });
  else {
    const sides = [{ value, afresh }, { ...variable }];
    variable.value = graph.apply("select", guard, value, variable.value);
    if (!afresh && !variable.afresh) return;
    variable.afresh = (moment) =>
      graph.apply("select", guard, ...sides.map((side) => valueAt(moment, name, side)));
  }
}

/** The guards of the particles here for which the condition holds, and for which it does not. */
function split(frame: Frame, condition: Expression): [Value, Value] {
  const { graph, guard } = frame;
  const value = lowerChecked(frame, condition, "number", "The condition");
  const side = (comparison: "ne" | "eq"): Value =>
    graph.apply("select", guard, graph.apply(comparison, value, 0), 0);
  return [side("ne"), side("eq")];
}

function lowerBranch(frame: Frame, { condition, yes, no }: Branch): void {
  const [holds, fails] = split(frame, condition);
  lowerStatements({ ...frame, guard: holds }, yes);
  lowerStatements({ ...frame, guard: fails }, no);
}

function lowerLoop(frame: Frame, { condition, body }: Loop): void {
  const { graph } = frame;
  const wasActive = graph.variable(frame.guard);
  const changed = [...namesAssigned(body)].flatMap((name) => frame.slots.stages.get(name) ?? name);
  const carried = changed.flatMap((name) => {
    const variable = frame.variables.get(name);
    if (!variable) return [];
    Object.assign(variable, { value: graph.variable(variable.value), afresh: undefined });
    return [{ variable, slot: variable.value }];
  });
  graph.loop(
    () => {
      const [active] = split({ ...frame, guard: wasActive }, condition);
      const blame = { subject: "This `while`", span: condition.span, reads: [condition] };
      return { active, ...addSite(frame, blame) };
    },
    (active) => {
      lowerStatements({ ...frame, guard: active }, body);
      graph.assign([
        [wasActive, active],
        ...carried.map(({ variable, slot }): [Value, Value] => [slot, variable.value]),
      ]);
    },
  );
  for (const { variable, slot } of carried) {
    Object.assign(variable, { value: graph.snapshot(slot), afresh: undefined });
  }
}
