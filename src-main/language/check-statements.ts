import { suggest } from "../problems/wording.ts";
import {
  checkDistribution,
  checkExpression,
  type Meaning,
  namesOf,
  type Scope,
} from "./check-expression.ts";
import {
  type Branch,
  type Flow,
  type Name,
  type Observation,
  OUTSIDE,
  type Span,
  type Statement,
} from "./syntax.ts";

type Section = "initial" | "step" | "observe";

interface Context extends Scope {
  section: Section;
  isInLoop: boolean;
  /** The columns observed so far on this path through the block. */
  observed: Map<string, Span>;
}

export function checkSection(section: Section, statements: Statement[], scope: Scope): void {
  checkBlock(statements, { ...scope, section, isInLoop: false, observed: new Map() });
}

/** Adds a name to the scope, unless it is taken. */
export function declare({ name, span }: Name, meaning: Meaning, { names, report }: Scope): void {
  const existing = name === OUTSIDE || name === "dt" ? "builtin" : names.get(name);
  if (!existing) {
    names.set(name, meaning);
    return;
  }
  const what = existing === "builtin" ? "a word of the language" : `a ${existing}`;
  const isAssignable = meaning === "local" && (existing === "local" || existing === "state");
  const suggestion = isAssignable
    ? "To change it, leave out `let`; or choose another name."
    : "Choose another name.";
  report("duplicate-name", `\`${name}\` is already ${what}.`, span, suggestion);
}

function checkBlock(statements: Statement[], outer: Context): void {
  const context = { ...outer, names: new Map(outer.names) };
  for (const statement of statements) checkStatement(statement, context);
}

function checkStatement(statement: Statement, context: Context): void {
  switch (statement.kind) {
    case "assign":
    case "draw":
      if (statement.kind === "draw") checkDistribution(statement.distribution, context);
      else checkExpression(statement.value, context);
      if (statement.declares) declare(statement.target, "local", context);
      else checkTarget(statement.target, context);
      break;
    case "observation":
      checkObservation(statement, context);
      break;
    case "if":
      checkBranch(statement, context);
      break;
    case "while":
      checkExpression(statement.condition, context);
      checkBlock(statement.body, { ...context, isInLoop: true });
      break;
    case "flows":
      checkFlows(statement.flows, statement.span, context);
  }
}

function checkTarget({ name, span }: Name, context: Context): void {
  const { names, section, report } = context;
  const meaning = name === "dt" ? "builtin" : names.get(name);
  if (!meaning) {
    const otherwise = `Write \`let ${name}\`, or add it to \`states\`.`;
    const suggestion = suggest(name, namesOf(context, "state", "local"), otherwise);
    report("unknown-name", `\`${name}\` is not declared.`, span, suggestion);
    return;
  }
  if (meaning === "local" || (meaning === "state" && section !== "observe")) return;
  const message =
    meaning === "state"
      ? "States cannot be changed in `observe`."
      : `\`${name}\` cannot be changed.`;
  report("read-only", message, span, "Keep the value under a new name, with `let`.");
}

function checkObservation(observation: Observation, context: Context): void {
  const { names, observed, report } = context;
  const { name, span } = observation.column;
  checkDistribution(observation.distribution, context);
  if (observation.tolerance) checkExpression(observation.tolerance, context);
  if (context.isInLoop) {
    const message = "A column cannot be observed inside `while`.";
    report("misplaced", message, span, "Move it after the loop.");
    return;
  }
  if (observed.has(name)) {
    const message = `\`${name}\` is already observed.`;
    report("observed-twice", message, span, "Give each column one distribution.");
  } else if (names.get(name) === "local") {
    const message = `\`${name}\` is a local, but \`~\` without \`let\` observes a column here.`;
    report("duplicate-name", message, span, "Give the local another name.");
  }
  observed.set(name, span);
}

function checkBranch({ condition, yes, no }: Branch, context: Context): void {
  checkExpression(condition, context);
  const sides = [yes, no].map((statements) => {
    const observed = new Map(context.observed);
    checkBlock(statements, { ...context, observed });
    return observed;
  });
  for (const [name, span] of sides.flatMap((side) => [...side])) {
    context.observed.set(name, span);
    if (sides.every((side) => side.has(name))) continue;
    const message = `\`${name}\` is observed on only one side of this \`if\`.`;
    context.report("observed-sometimes", message, span, "Observe it on the other side too.");
  }
}

function checkFlows(flows: Flow[], span: Span, context: Context): void {
  const { section, report } = context;
  if (section !== "step") {
    report("misplaced", "Flows need a length of time to run over.", span, "Move them to `step`.");
  }
  const labels = flows.flatMap(({ label }) => label ?? []);
  const tooEarly = "All rates are read before anyone moves. Use the label after the block.";
  const unavailable = new Map(context.unavailable);
  for (const { name } of labels) unavailable.set(name, tooEarly);
  for (const flow of flows) checkFlow(flow, { ...context, unavailable });
  for (const label of labels) declare(label, "local", context);
}

function checkFlow({ sources, target, rate }: Flow, scope: Scope): void {
  const compartments = [...namesOf(scope, "state"), OUTSIDE];
  for (const { name, span } of [...sources, target]) {
    if (compartments.includes(name)) continue;
    const suggestion = suggest(name, compartments, "Add it to `states`, or write `outside`.");
    scope.report("bad-flow", `\`${name}\` is not a state.`, span, suggestion);
  }
  const seen = new Set([target.name]);
  for (const { name, span } of sources) {
    if (seen.has(name)) {
      const message = `\`${name}\` appears twice in this flow.`;
      scope.report("bad-flow", message, span, "Name each compartment once.");
    }
    seen.add(name);
  }
  checkExpression(rate, scope);
}
