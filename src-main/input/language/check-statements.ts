import { suggest } from "../../common/wording.ts";
import {
  checkDistribution,
  checkExpression,
  declare,
  namesOf,
  type Scope,
} from "./check-expression.ts";
import { checkFlows } from "./check-flows.ts";
import type { Branch, Name, Observation, Span, Statement } from "./syntax.ts";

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

function checkBlock(statements: Statement[], outer: Context): void {
  const context = { ...outer, names: new Map(outer.names) };
  for (const statement of statements) checkStatement(statement, context);
}

function checkStatement(statement: Statement, context: Context): void {
  switch (statement.kind) {
    case "assign":
    case "draw":
      // The target of `+=` is read too, but has more to be said of it as a target.
      if (!statement.declares) checkTarget(statement.target, context);
      if (statement.kind === "draw") checkDistribution(statement.distribution, context);
      else checkExpression(statement.value, context);
      if (statement.declares) declare(statement.target, "local", context);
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
      if (context.section !== "step") {
        context.report(
          "misplaced",
          "Flows need a length of time to run over.",
          statement.span,
          "Move them to `step`.",
        );
      }
      checkFlows(statement, context);
      break;
    case "term":
      checkExpression(statement.value, context);
      if (context.section !== "observe" || context.isInLoop) {
        const message =
          "The log-likelihood can be added to only in `observe`, outside any `while`.";
        context.report("misplaced", message, statement.span, "Move this there.");
      }
  }
}

function checkTarget({ name, span }: Name, context: Context): void {
  const { names, section, report } = context;
  const meaning = name === "dt" ? "builtin" : names.get(name);
  if (!meaning) {
    if (context.isReported(span)) return;
    const otherwise =
      section === "observe" && ["target", "lik", "loglik"].includes(name)
        ? "To add to the log-likelihood, write `loglik += …`."
        : `Write \`let ${name}\`, or add it to \`states\`.`;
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
  if (condition.kind === "builtin" && condition.name === "on" && context.section !== "step") {
    context.report(
      "misplaced",
      "An event happens within a step.",
      condition.span,
      "Move it to `step`, or write `if t >= …`.",
    );
  }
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
