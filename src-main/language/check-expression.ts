import type { Report } from "../problems/problem.ts";
import { countOf, suggest } from "../problems/wording.ts";
import { DISTRIBUTIONS, FUNCTIONS, isDistribution } from "./builtins.ts";
import { translateFromR } from "./from-r.ts";
import type { Call, Expression, Name } from "./syntax.ts";
import { subexpressions } from "./walk.ts";

export type Meaning = "builtin" | "parameter" | "covariate" | "state" | "local";

export interface Scope {
  names: Map<string, Meaning>;
  /** Names that are known but cannot be read here, each with what to do instead. */
  unavailable: Map<string, string>;
  /** What to suggest for an unknown name that is like no other. */
  howToDeclare: string;
  report: Report;
}

export function checkExpression(expression: Expression, scope: Scope): void {
  for (const part of subexpressions(expression)) {
    if (part.kind === "name") checkName(part, scope);
    if (part.kind === "call") checkCall(part, scope);
  }
}

export function checkDistribution(call: Call, scope: Scope): void {
  const { name, args, span } = call;
  if (isDistribution(name)) checkArity(call, Object.keys(DISTRIBUTIONS[name].parameters), scope);
  else {
    const suggestion = translateFromR(name) ?? suggest(name, Object.keys(DISTRIBUTIONS));
    scope.report("unknown-distribution", `There is no distribution \`${name}\`.`, span, suggestion);
  }
  for (const arg of args) checkExpression(arg, scope);
}

export function namesOf(scope: Scope, ...meanings: Meaning[]): string[] {
  return [...scope.names].flatMap(([name, meaning]) => (meanings.includes(meaning) ? [name] : []));
}

function checkName({ name, span }: Name, scope: Scope): void {
  if (scope.names.has(name)) return;
  const instead = scope.unavailable.get(name);
  if (instead) scope.report("unavailable-name", `\`${name}\` cannot be read here.`, span, instead);
  else {
    const suggestion = suggest(name, scope.names.keys(), scope.howToDeclare);
    scope.report("unknown-name", `\`${name}\` is not declared.`, span, suggestion);
  }
}

function checkCall(call: Call, scope: Scope): void {
  const { name, span } = call;
  const meaning = scope.names.get(name);
  const parameters = meaning === "covariate" ? ["time"] : FUNCTIONS.get(name);
  const refuse = (message: string, suggestion: string): void =>
    scope.report("unknown-function", message, span, suggestion);
  if (parameters) {
    const isOpenEnded = ["min", "max"].includes(name) && call.args.length > parameters.length;
    if (!isOpenEnded) checkArity(call, parameters, scope);
  } else if (meaning) {
    refuse(`\`${name}\` is not a function.`, `To multiply, write \`${name} * (…)\`.`);
  } else if (isDistribution(name)) {
    refuse(
      `\`${name}\` is a distribution, not a function.`,
      `Draw first, with \`let x ~ ${name}(…)\`, then use \`x\`.`,
    );
  } else {
    const callable = [...FUNCTIONS.keys(), ...namesOf(scope, "covariate")];
    refuse(`There is no function \`${name}\`.`, translateFromR(name) ?? suggest(name, callable));
  }
}

function checkArity({ name, args, span }: Call, parameters: string[], { report }: Scope): void {
  if (args.length === parameters.length) return;
  const message = `\`${name}\` takes ${countOf(parameters.length, "argument")}, not ${args.length}.`;
  report("wrong-arguments", message, span, `Write \`${name}(${parameters.join(", ")})\`.`);
}
