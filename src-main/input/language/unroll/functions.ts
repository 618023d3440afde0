/** A user's functions are checked where they are written, whether or not anything calls them. */

import { fail } from "../../../common/problem.ts";
import { suggest } from "../../../common/wording.ts";
import { isFunction } from "../builtins.ts";
import { partsOf, type WrittenFunction } from "../written.ts";
import type { Unrolling } from "./scope.ts";

export function declareFunction(unrolling: Unrolling, written: WrittenFunction): void {
  const { name, parameters } = written;
  const refuse = ({ span }: typeof name, message: string): void =>
    unrolling.report("duplicate-name", message, span, "Choose another name.");
  if (isFunction(name.name)) refuse(name, `\`${name.name}\` is already a function.`);
  else unrolling.declare(unrolling.top, name, { kind: "function", ...written });
  for (const [index, parameter] of parameters.entries()) {
    if (parameters.findIndex((other) => other.name === parameter.name) === index) continue;
    refuse(parameter, `\`${parameter.name}\` is already an argument.`);
  }
}

export function checkFunctions(
  { vocabulary, report }: Unrolling,
  functions: WrittenFunction[],
): void {
  const members = new Set(vocabulary.groups.flatMap((group) => group.members));
  const calls = new Map<string, string[]>();
  for (const { name, parameters, body } of functions) {
    const parts = partsOf(body);
    const bound = parts.flatMap((part) =>
      part.kind === "total" ? part.binders.map(({ variable }) => variable) : [],
    );
    const own = [...parameters, ...bound].map((variable) => variable.name);
    for (const part of parts) {
      if (
        part.kind !== "name" ||
        own.includes(part.name) ||
        members.has(part.name) ||
        vocabulary.names.has(part.name)
      ) {
        continue;
      }
      const suggestion = suggest(
        part.name,
        [...own, ...vocabulary.names.keys()],
        "A function cannot see locals. Give it the value as an argument.",
      );
      report("unknown-name", `\`${part.name}\` is not declared.`, part.span, suggestion);
    }
    calls.set(
      name.name,
      parts.flatMap((part) => (part.kind === "call" ? [part.name] : [])),
    );
  }
  for (const { name } of functions) {
    const reached = new Set(calls.get(name.name));
    // A set's iterator also visits what is added along the way.
    for (const callee of reached) for (const next of calls.get(callee) ?? []) reached.add(next);
    if (!reached.has(name.name)) continue;
    fail(
      "circular-definition",
      `\`${name.name}\` calls itself.`,
      name.span,
      "Repeat with `for`, `sum` or `while` in its place.",
    );
  }
}
