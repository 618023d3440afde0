/** From a written name and its indices to the elements that it stands for. */

import { countOf } from "../../../common/wording.ts";
import { combinations, type Group } from "../groups.ts";
import type { Expression, Name } from "../syntax.ts";
import type { Reference, Written } from "../written.ts";
import { constantValue } from "../constant.ts";
import { forEach, groupNamed, groupOf, memberAt, positionIn } from "./members.ts";
import {
  type ArrayMeaning,
  asWritten,
  describeMeaning,
  meaningOf,
  placeholder,
  type Scope,
  type Unrolling,
} from "./scope.ts";

/** The group that an index names whole, if no loop has bound that name. */
export function wholeGroup(index: Written, outer: Scope): Group | undefined {
  const { value, scope } = asWritten(index, outer);
  const meaning = value.kind === "name" ? meaningOf(value.name, scope) : undefined;
  return meaning?.kind === "group" ? meaning.group : undefined;
}

/** A statement whose targets name a whole group, as in `S[age] = …`, is made for each member. */
export function forEachImplied<T>(
  unrolling: Unrolling,
  targets: Reference[],
  scope: Scope,
  visit: (scope: Scope) => T[],
): T[] {
  const whole = ({ indices = [] }: Reference): Name[] =>
    indices.flatMap((index) => (index.kind === "name" && wholeGroup(index, scope) ? [index] : []));
  const twice = targets.find(
    (target) => new Set(whole(target).map(({ name }) => name)).size < whole(target).length,
  );
  if (twice) {
    const suggestion = "Give each its own name, as in `for a in age, b in age { }`.";
    unrolling.report("bad-index", "This names one group twice.", twice.span, suggestion);
    return [];
  }
  const names = new Map(targets.flatMap(whole).map((index) => [index.name, index]));
  const binders = Array.from(names.values(), (variable) => ({
    variable,
    range: { from: variable },
  }));
  return binders.length > 0 ? forEach(unrolling, binders, scope, visit) : visit(scope);
}

function hasIndices(
  unrolling: Unrolling,
  { groups }: ArrayMeaning,
  { name, indices, span }: Reference,
): boolean {
  if (indices?.length === groups.length) return true;
  const form = `${name}[${groups.map((group) => group.name || "i").join(", ")}]`;
  const [message, suggestion] = indices
    ? [
        `\`${name}\` has ${countOf(groups.length, "group")}, not ${indices.length}.`,
        `It is \`${form}\`.`,
      ]
    : [
        `\`${name}\` has a value for each member, as \`${form}\`.`,
        `Say which in brackets, or write \`sum(${name})\` for the total.`,
      ];
  unrolling.report("bad-index", message, span, suggestion);
  return false;
}

/** Undefined once a problem has been reported. */
export function membersNamed(
  unrolling: Unrolling,
  array: ArrayMeaning,
  reference: Reference,
  scope: Scope,
): string[] | undefined {
  if (!hasIndices(unrolling, array, reference)) return undefined;
  const members = (reference.indices ?? []).map((index, place) =>
    memberNamed(unrolling, array.groups[place], index, scope),
  );
  return members.every((member) => member !== undefined) ? members : undefined;
}

function memberNamed(
  unrolling: Unrolling,
  group: Group,
  index: Written,
  scope: Scope,
): string | undefined {
  const position = positionIn(unrolling, group, index, scope);
  return position === undefined ? undefined : memberAt(unrolling, group, position, index);
}

/** The one number that a name stands for. One that is not declared is left for the checker. */
export function resolveName(
  unrolling: Unrolling,
  reference: Reference,
  scope: Scope,
): Name | undefined {
  const { name, indices, span } = reference;
  const meaning = meaningOf(name, scope);
  if (!indices && unrolling.itself?.array === name) {
    return { kind: "name", name: unrolling.itself.element, span };
  }
  if (meaning?.kind === "array") {
    const members = membersNamed(unrolling, meaning, reference, scope);
    return members && { kind: "name", name: unrolling.nameOf(name, members, meaning.suffix), span };
  }
  if (!meaning) return { kind: "name", name, span };
  if (meaning.kind === "scalar" && !indices) return { kind: "name", name: meaning.name, span };
  if (meaning.kind === "scalar") {
    const stages =
      meaning.role === "state"
        ? " For a waiting time in stages, end its flow with `in 3 stages`."
        : "";
    const suggestion = `Declare a group, as in \`groups { stage: 1..3 }\`, and then \`${name}[stage]\`${meaning.role === "parameter" ? " in the model's `parameters`" : ""}.${stages}`;
    unrolling.report(
      "bad-index",
      `\`${name}\` is one number, and has no members.`,
      span,
      suggestion,
    );
  } else {
    const suggestion =
      meaning.kind === "function"
        ? `Call it, as \`${name}(…)\`.`
        : "Name a parameter, a state or a local.";
    unrolling.report(
      "unavailable-name",
      `\`${name}\` is ${describeMeaning(meaning)}, and cannot be used here.`,
      span,
      suggestion,
    );
  }
  return undefined;
}

/** A derived value is written out wherever it is read. */
export function readName(unrolling: Unrolling, flat: Name): Expression {
  const { vocabulary, open, report } = unrolling;
  const { name, span } = flat;
  const definition = vocabulary.derived.get(name);
  if (!definition) return flat;
  if (open.has(name)) {
    report(
      "circular-definition",
      `\`${name}\` depends on itself.`,
      span,
      "Write it in terms of parameters and states.",
    );
    return placeholder(span);
  }
  open.add(name);
  const value = unrolling.unroll(definition.value, definition.scope);
  open.delete(name);
  return value;
}

/** All of an array's elements, or those along the groups that its indices name whole. Undefined for what is no array. */
export function elementsNamed(
  unrolling: Unrolling,
  written: Written,
  outer: Scope,
): Name[] | undefined {
  const { value, scope } = asWritten(written, outer);
  const array = value.kind === "name" ? meaningOf(value.name, scope) : undefined;
  if (value.kind !== "name" || array?.kind !== "array") return undefined;
  const { name, indices, span } = value;
  if (!indices) {
    return Array.from(array.elements.keys(), (element) => ({ kind: "name", name: element, span }));
  }
  if (!hasIndices(unrolling, array, value)) return [];
  const lists = indices.map((index, place) => {
    const whole = wholeGroup(index, scope)?.members.map((text): Written => ({
      kind: "text",
      text,
      span,
    }));
    return (whole ?? [index]).flatMap(
      (one) => memberNamed(unrolling, array.groups[place], one, scope) ?? [],
    );
  });
  return combinations(lists).map((members) => ({
    kind: "name",
    name: unrolling.nameOf(name, members, array.suffix),
    span,
  }));
}

/** For an array that is declared by use, the groups that its first indices belong to. */
export function inferGroups(
  unrolling: Unrolling,
  { indices = [] }: Reference,
  scope: Scope,
): Group[] | undefined {
  const groups = indices.map((index) => {
    const named = groupNamed(unrolling, index) ?? groupOf(unrolling, [index], scope);
    if (named) return named;
    const number = index.kind === "text" ? NaN : constantValue(unrolling.unroll(index, scope));
    if (Number.isInteger(number)) {
      const holder = unrolling.vocabulary.groups.find(({ members }) =>
        members.includes(String(number)),
      );
      return holder ?? { name: "", members: [String(number)] };
    }
    unrolling.report(
      "bad-index",
      "This is not a member of any group.",
      index.span,
      "Put it inside a `for`, or name a group.",
    );
    return undefined;
  });
  return groups.every((group) => group !== undefined) ? groups : undefined;
}

/** Adds an element to an array that is declared by use, and the array to `home` if it is new. */
export function declareElement(
  unrolling: Unrolling,
  reference: Reference,
  role: ArrayMeaning["role"],
  scope: Scope,
  home: Scope,
): Name | undefined {
  let array = home.names.get(reference.name);
  if (array?.kind !== "array" || array.role !== role) {
    const groups = inferGroups(unrolling, reference, scope);
    const suffix = role === "local" ? unrolling.freshSuffix() : "";
    array = groups && { kind: "array", role, suffix, groups, elements: new Map() };
    if (!array || !unrolling.declare(home, reference, array)) return undefined;
  }
  const members = membersNamed(unrolling, array, reference, scope);
  if (!members) return undefined;
  const name = unrolling.nameOf(reference.name, members, array.suffix);
  array.elements.set(name, members);
  return { kind: "name", name, span: reference.span };
}
