import { error, type Place, type Problem, type Report } from "../../common/problem.ts";
import { countOf, suggest } from "../../common/wording.ts";
import { DISTRIBUTIONS, FUNCTIONS, isDistribution, LATER_FUNCTIONS } from "./builtins.ts";
import { translateName } from "./foreign.ts";
import { stemOf } from "./groups.ts";
import { type Call, type Expression, type Name, OUTSIDE, type Span } from "./syntax.ts";
import { namesRead, subexpressions } from "./walk.ts";

export type Meaning = "builtin" | "parameter" | "covariate" | "state" | "local";

export interface Scope {
  names: Map<string, Meaning>;
  /** The user's own. */
  functions: string[];
  /** Names that are known but cannot be read here, each with what to do instead. */
  unavailable: Map<string, string>;
  /** What to suggest for an unknown name that is like no other. */
  howToDeclare: string;
  report: Report;
  /** A slip in a loop is met once for each member, and finding a suggestion is slow. */
  isReported: (span: Span) => boolean;
}

/** The parts of a scope that note errors in `problems`. */
export function reporting(problems: Problem[]): Pick<Scope, "report" | "isReported"> {
  const places = new Set<string>();
  const keyOf = ({ line, column }: Place = {}): string => `${line ?? 0} ${column ?? 0}`;
  return {
    report(code, message, place, suggestion) {
      places.add(keyOf(place));
      problems.push(error(code, message, place, suggestion));
    },
    isReported: (span) => places.has(keyOf(span)),
  };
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
    const suggestion = translateName(name) ?? suggest(name, Object.keys(DISTRIBUTIONS));
    scope.report("unknown-distribution", `There is no distribution \`${name}\`.`, span, suggestion);
  }
  for (const arg of args) checkExpression(arg, scope);
}

/** As they were written, to be suggested. With no meanings, all of them. */
export function namesOf(scope: Scope, ...meanings: Meaning[]): string[] {
  const wanted = [...scope.names].filter(
    ([, meaning]) => meanings.length === 0 || meanings.includes(meaning),
  );
  return [...new Set(wanted.map(([name]) => stemOf(name)))];
}

function checkName({ name, span }: Name, scope: Scope): void {
  if (scope.names.has(name)) return;
  const instead = scope.unavailable.get(name);
  if (instead) scope.report("unavailable-name", `\`${name}\` cannot be read here.`, span, instead);
  else if (scope.isReported(span)) return;
  else {
    const suggestion =
      name === stemOf(name)
        ? suggest(name, namesOf(scope), scope.howToDeclare)
        : "Give that member a value first.";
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
  } else if (scope.isReported(span)) {
    return;
  } else if (meaning === "state" && call.args.some((arg) => namesRead([arg]).has("t"))) {
    refuse(
      `\`${name}\` is a state, and cannot be read at another time like this.`,
      `For its value 14 earlier, write \`lag(${name}, 14)\`.`,
    );
  } else if (meaning) {
    refuse(`\`${name}\` is not a function.`, `To multiply, write \`${name} * (…)\`.`);
  } else if (isDistribution(name)) {
    refuse(
      `\`${name}\` is a distribution, not a function.`,
      `Draw first, with \`let x ~ ${name}(…)\`, then use \`x\`.`,
    );
  } else {
    const callable = [
      ...FUNCTIONS.keys(),
      ...LATER_FUNCTIONS.keys(),
      ...scope.functions,
      ...namesOf(scope, "covariate"),
    ];
    refuse(`There is no function \`${name}\`.`, translateName(name) ?? suggest(name, callable));
  }
}

function checkArity({ name, args, span }: Call, parameters: string[], { report }: Scope): void {
  if (args.length === parameters.length) return;
  const message = `\`${name}\` takes ${countOf(parameters.length, "argument")}, not ${args.length}.`;
  report("wrong-arguments", message, span, `Write \`${name}(${parameters.join(", ")})\`.`);
}
