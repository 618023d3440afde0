/** Expressions that stand for a member, or for a range of them. */

import { countOf, listNames, suggest } from "../../../common/wording.ts";
import { constantValue } from "../constant.ts";
import { type Group, spellMember } from "../groups.ts";
import type { Binder, Range, Written } from "../written.ts";
import { asWritten, type Member, meaningOf, type Scope, type Unrolling, within } from "./scope.ts";

const positions = new WeakMap<Group, Map<string, number>>();

function positionOf(group: Group, text: string): number | undefined {
  if (!positions.has(group)) {
    positions.set(group, new Map(group.members.map((member, index) => [member, index])));
  }
  return positions.get(group)?.get(text);
}

/** Whether its members are whole numbers in a row, so that any arithmetic can find one. */
export function isNumbered({ members }: Group): boolean {
  const first = Number(members[0]);
  return (
    Number.isInteger(first) && members.every((member, index) => member === String(first + index))
  );
}

/** As a number, a member is the one that names it, or else its place from 1. */
export function valueOfMember({ group, position }: Member): number {
  const text = group.members[position];
  return /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : position + 1;
}

/** The group of a loop's member, also with a number added or taken off. */
export function groupOfVariable(written: Written, outer: Scope): Group | undefined {
  const { value, scope } = asWritten(written, outer);
  if (value.kind === "binary" && ["+", "-"].includes(value.operator)) {
    const [left, right] = [value.left, value.right].map((side) => groupOfVariable(side, scope));
    return left && right ? undefined : (left ?? (value.operator === "+" ? right : undefined));
  }
  const meaning = value.kind === "name" ? meaningOf(value.name, scope) : undefined;
  return meaning?.kind === "member" ? meaning.group : undefined;
}

/** The text of what could be a member's own name. */
function literalOf(written: Written, outer: Scope): string | undefined {
  const { value } = asWritten(written, outer);
  if (value.kind === "text") return value.text.normalize();
  return value.kind === "name" && !value.indices ? value.name.normalize() : undefined;
}

/** That of a loop's member, or the first group that has all that are named here. */
export function groupOf(unrolling: Unrolling, parts: Written[], outer: Scope): Group | undefined {
  const named = parts.flatMap((part) => {
    const { value, scope } = asWritten(part, outer);
    const isDeclared = value.kind === "name" && meaningOf(value.name, scope) !== undefined;
    return isDeclared ? [] : (literalOf(part, outer) ?? []);
  });
  const { groups } = unrolling.vocabulary;
  const has = (group: Group) => (text: string) => positionOf(group, text) !== undefined;
  return (
    parts.map((part) => groupOfVariable(part, outer)).find(Boolean) ??
    groups.find((group) => named.length > 0 && named.every(has(group))) ??
    groups.find((group) => named.some(has(group)))
  );
}

/** Whether it is better read as a member of the group than as a number. */
export function isMemberLike(group: Group, written: Written, outer: Scope): boolean {
  const { value, scope } = asWritten(written, outer);
  if (value.kind === "text" || groupOfVariable(value, scope)) return true;
  if (value.kind !== "name" || value.indices) return false;
  return positionOf(group, value.name) !== undefined || !meaningOf(value.name, scope);
}

/** Counts from 0, and may lie outside the group. Undefined once a problem has been reported. */
export function positionIn(
  unrolling: Unrolling,
  group: Group,
  written: Written,
  outer: Scope,
): number | undefined {
  const { value, scope } = asWritten(written, outer);
  const meaning = value.kind === "name" ? meaningOf(value.name, scope) : undefined;
  const named =
    meaning?.kind === "member" ? meaning.group.members[meaning.position] : literalOf(value, scope);
  const known = named === undefined ? undefined : positionOf(group, named);
  if (known !== undefined) return known;
  const isCounted = isNumbered(group);
  if (value.kind === "binary" && !isCounted && groupOfVariable(value, scope)) {
    const isLeft = groupOfVariable(value.left, scope) !== undefined;
    const from = positionIn(unrolling, group, isLeft ? value.left : value.right, scope);
    const by = wholeNumber(unrolling, isLeft ? value.right : value.left, scope);
    return from === undefined || by === undefined
      ? undefined
      : from + (value.operator === "+" ? by : -by);
  }
  const isNumber = meaning?.kind === "member" && isCounted && isNumbered(meaning.group);
  if (named !== undefined && !isNumber && (!meaning || meaning.kind === "member")) {
    refuseMember(unrolling, group, named, value);
    return;
  }
  if (meaning?.kind === "group") {
    const suggestion = `Go through them with \`for a in ${meaning.group.name} { }\`, or add them up with \`sum\`.`;
    unrolling.report(
      "bad-index",
      "This needs one member, and not the whole group.",
      value.span,
      suggestion,
    );
    return undefined;
  }
  const number = wholeNumber(unrolling, value, scope, !isCounted);
  if (number === undefined) return undefined;
  if (isCounted) return number - Number(group.members[0]);
  const position = positionOf(group, String(number));
  if (position === undefined) refuseMember(unrolling, group, String(number), value);
  return position;
}

function refuseMember(unrolling: Unrolling, group: Group, text: string, written: Written): void {
  const members = group.members.map(spellMember);
  const nth = /^\d+$/.test(text) ? members[Number(text) - 1] : undefined;
  const choose = `Choose from ${listNames(members, "or")}`;
  const loop =
    written.kind === "name"
      ? `, or put this inside \`for ${written.name} in ${group.name} { }\``
      : "";
  unrolling.report(
    "bad-index",
    `\`${spellMember(text)}\` is not a member of \`${group.name}\`.`,
    written.span,
    nth
      ? `Members go by name. Number ${text} is \`${nth}\`.`
      : suggest(spellMember(text), members, `${choose}${loop}.`),
  );
}

function wholeNumber(
  unrolling: Unrolling,
  written: Written,
  scope: Scope,
  mayHaveFraction = false,
): number | undefined {
  const number = constantValue(unrolling.unroll(written, scope));
  if (Number.isInteger(number) || (mayHaveFraction && Number.isFinite(number))) return number;
  const suggestion =
    "Give a member, one that a `for` goes through, or that plus or minus a whole number.";
  unrolling.report(
    "bad-index",
    "Which member this is must be known before the run.",
    written.span,
    suggestion,
  );
  return undefined;
}

/** The text of the member at a position. Undefined, with a report, if that is outside the group. */
export function memberAt(
  unrolling: Unrolling,
  group: Group,
  position: number,
  { span }: Written,
): string | undefined {
  const { name, members } = group;
  if (position >= 0 && position < members.length) return members[position];
  if (!name) return String(Number(members[0]) + position);
  const [side, end, distance, test] =
    position < 0
      ? ["before the first", members[0], -position, ">"]
      : ["past the last", members[members.length - 1], position - members.length + 1, "<"];
  unrolling.report(
    "bad-index",
    `This is ${countOf(distance, "place")} ${side} member of \`${name}\`, which is \`${spellMember(end)}\`.`,
    span,
    `Go through fewer members with \`for a in x..y\`, or put it under \`if a ${test} ${spellMember(end)}\`.`,
  );
  return undefined;
}

export function groupNamed({ vocabulary }: Unrolling, written: Written): Group | undefined {
  return vocabulary.groups.find(({ name }) => written.kind === "name" && name === written.name);
}

export function membersOf(unrolling: Unrolling, { from, to }: Range, scope: Scope): Member[] {
  const { vocabulary, report } = unrolling;
  const group = to
    ? groupOfRange(unrolling, from, to, scope)
    : groupNamed(unrolling, asWritten(from, scope).value);
  if (!to) {
    if (group) return group.members.map((_, position) => ({ group, position }));
    const [word, names] = [literalOf(from, scope) ?? "", vocabulary.groups.map(({ name }) => name)];
    const suggestion = suggest(
      word,
      names,
      "Declare it in `groups { }`, or give a range such as `1..6`.",
    );
    report(
      "unknown-name",
      word ? `There is no group \`${word}\`.` : "This is not a group.",
      from.span,
      suggestion,
    );
    return [];
  }
  if (!group) return [];
  const [first, last] = [from, to].map((end) => positionIn(unrolling, group, end, scope));
  if (first === undefined || last === undefined) return [];
  if (first > last) {
    // One that starts after a loop's member is rightly empty at the end.
    if (![from, to].some((end) => groupOfVariable(end, scope))) {
      report("bad-index", "This range runs backwards.", from.span, "Put the earlier member first.");
    }
    return [];
  }
  if (!memberAt(unrolling, group, first, from) || !memberAt(unrolling, group, last, to)) return [];
  return Array.from({ length: last - first + 1 }, (_, index) => ({
    group,
    position: first + index,
  }));
}

function groupOfRange(
  unrolling: Unrolling,
  from: Written,
  to: Written,
  scope: Scope,
): Group | undefined {
  const named = groupOf(unrolling, [from, to], scope);
  if (named && !isNumbered(named)) return named;
  const stranger = [from, to].find((end) => asWritten(end, scope).value.kind === "text");
  if (stranger && !named) {
    unrolling.report(
      "bad-index",
      "No group has this member.",
      stranger.span,
      "Check its spelling against `groups`.",
    );
    return undefined;
  }
  const [first, last] = [from, to].map((end) => wholeNumber(unrolling, end, scope));
  if (first === undefined || last === undefined) return undefined;
  const holders = unrolling.vocabulary.groups.filter((group) =>
    [first, last].every((end) => positionOf(group, String(end)) !== undefined),
  );
  const declared =
    holders.find((group) => group === named) ?? holders.find(isNumbered) ?? holders.at(0);
  if (declared) return declared;
  const members = [];
  for (let number = Math.min(first, last); number <= Math.max(first, last); number++) {
    members.push(unrolling.count(from.span, () => String(number)));
  }
  return { name: "", members };
}

/** Runs `visit` once for each way to bind the names. */
export function forEach<T>(
  unrolling: Unrolling,
  [binder, ...rest]: Binder[],
  outer: Scope,
  visit: (scope: Scope) => T[],
): T[] {
  return membersOf(unrolling, binder.range, outer).flatMap((member) =>
    unrolling.count(binder.variable.span, () => {
      const scope = within(outer, true);
      const { variable } = binder;
      // A group's own name may stand for each of its members.
      if (variable.name === member.group.name) {
        scope.names.set(variable.name, { kind: "member", ...member });
      } else if (!unrolling.declare(scope, variable, { kind: "member", ...member })) return [];
      return rest.length > 0 ? forEach(unrolling, rest, scope, visit) : visit(scope);
    }),
  );
}
