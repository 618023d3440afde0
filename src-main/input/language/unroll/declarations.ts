import { fail } from "../../../common/problem.ts";
import { countOf, suggest } from "../../../common/wording.ts";
import { constantValue } from "../constant.ts";
import { betweenDomain } from "../domain.ts";
import { combinations, type Group, type Role, spellMember } from "../groups.ts";
import type { Domain, Name, ParameterDeclaration } from "../syntax.ts";
import type { Declared, Written, WrittenGroup, WrittenParameters } from "../written.ts";
import { LIMITS, meaningOf, type Scope, type Unrolling, within } from "./scope.ts";

export function declareGroup(unrolling: Unrolling, { name, members: written }: WrittenGroup): void {
  const members = new Set<string>();
  for (const { text, last, span } of written) {
    const first = Number(text);
    const count = last === undefined ? 1 : last - first + 1;
    if (
      last !== undefined &&
      !(Number.isSafeInteger(first) && Number.isSafeInteger(last) && count > 0)
    ) {
      fail(
        "bad-group",
        "A range needs whole numbers, with the lower first.",
        span,
        "Write `1..6`.",
      );
    }
    if (members.size + count > LIMITS.members) {
      fail(
        "too-complex",
        `A group may have up to ${countOf(LIMITS.members, "member")}.`,
        span,
        "Join some of them.",
      );
    }
    for (let step = 0; step < count; step++) {
      const member = last === undefined ? text : String(first + step);
      if (members.has(member) || !member.trim()) {
        const message = member.trim()
          ? `\`${spellMember(member)}\` is already a member of \`${name.name}\`.`
          : "This member has no name.";
        fail("bad-group", message, span, "Give each member a name of its own.");
      }
      members.add(member);
    }
  }
  const group = { name: name.name, members: [...members] };
  if (unrolling.declare(unrolling.top, name, { kind: "group", group })) {
    unrolling.vocabulary.groups.push(group);
  }
}

function groupsOf(unrolling: Unrolling, { groups = [] }: Declared): Group[] {
  const known = unrolling.vocabulary.groups;
  return groups.map(
    ({ name, span }) =>
      known.find((group) => group.name === name) ??
      fail(
        "unknown-name",
        `There is no group \`${name}\`.`,
        span,
        suggest(
          name,
          known.map((group) => group.name),
          `Declare it, as in \`groups { ${name}: child, adult }\`.`,
        ),
      ),
  );
}

/** Refuses a model that is too large before any of it is written out. */
export function countNames(unrolling: Unrolling, all: Declared[]): void {
  let total = 0;
  for (const declared of all) {
    total += groupsOf(unrolling, declared).reduce((size, { members }) => size * members.length, 1);
    if (total <= LIMITS.names) continue;
    const message = `Counting each member's, a model may have up to ${LIMITS.names.toLocaleString("en")} parameters, covariates and states.`;
    fail("too-complex", message, declared.span, "Use fewer members, or fewer groups at once.");
  }
}

/** Gives the name of each of its numbers. */
export function declareName(unrolling: Unrolling, declared: Declared, role: Role): Name[] {
  const { name, span } = declared;
  const { top } = unrolling;
  if (!declared.groups) {
    // The checker tells of two plain names that clash.
    if (meaningOf(name, top)?.kind !== "scalar") {
      unrolling.declare(top, declared, { kind: "scalar", role, name });
    }
    return [{ kind: "name", name, span }];
  }
  const groups = groupsOf(unrolling, declared);
  const all = combinations(groups.map(({ members }) => members));
  const elements = new Map(all.map((members) => [unrolling.nameOf(name, members), members]));
  unrolling.declare(top, declared, { kind: "array", role, suffix: "", groups, elements });
  return Array.from(elements.keys(), (element) => ({ kind: "name", name: element, span }));
}

/** Binds each of an element's groups, by the group's own name, to its member. */
export function scopeOfElement(outer: Scope, groups: Group[], members: string[]): Scope {
  const scope = within(outer);
  for (const [place, group] of groups.entries()) {
    if (groups.indexOf(group) !== groups.lastIndexOf(group)) continue;
    scope.names.set(group.name, {
      kind: "member",
      group,
      position: group.members.indexOf(members[place]),
    });
  }
  return scope;
}

/** `elements` has those of each of its names. */
export function unrollParameters(
  unrolling: Unrolling,
  written: WrittenParameters,
  elements: Name[][],
): ParameterDeclaration[] {
  const domain = unrollDomain(unrolling, written.domain);
  const groups = written.names.map((declared) => groupsOf(unrolling, declared));
  const pick = choiceOfDefaults(
    unrolling,
    written.defaults,
    elements.map(({ length }) => length),
  );
  const all = elements.flatMap((names, which) => {
    const members = combinations(groups[which].map((group) => group.members));
    return names.map((name, index) => {
      const scope = scopeOfElement(unrolling.top, groups[which], members[index]);
      return {
        name,
        members: members[index],
        value: unrolling.unroll(pick(which, index), scope),
      };
    });
  });
  // Several arrays make a simplex for each member. One alone makes it along its last group.
  const isAlike = groups.every(
    (own) =>
      own.length === groups[0].length && own.every((group, place) => group === groups[0][place]),
  );
  const keyOf = ({ members }: (typeof all)[number]): string =>
    domain === "simplex" && isAlike
      ? JSON.stringify(groups.length > 1 ? members : members.slice(0, -1))
      : "";
  return Array.from(Map.groupBy(all, keyOf).values(), (own) => ({
    names: own.map(({ name }) => name),
    defaults: own.map(({ value }) => value),
    domain,
    label: written.label,
  }));
}

/** One for all, one for each name, one for each number, or one for each member of every name. */
function choiceOfDefaults(
  { report }: Unrolling,
  given: Written[],
  sizes: number[],
): (which: number, index: number) => Written {
  const before = (which: number): number => sizes.slice(0, which).reduce((a, b) => a + b, 0);
  const total = before(sizes.length);
  if (given.length === sizes.length) return (which) => given[which];
  if (given.length === total) return (which, index) => given[before(which) + index];
  if (sizes.every((size) => size === given.length)) return (_, index) => given[index];
  if (given.length > 1) {
    const message = `This gives ${countOf(given.length, "default")} for ${countOf(total, "value")}.`;
    report("bad-default", message, given[0].span, "Give one for each member, or one for them all.");
  }
  return () => given[0];
}

function unrollDomain(unrolling: Unrolling, written: WrittenParameters["domain"]): Domain {
  if (typeof written === "string") return written;
  const [low, high] = written.map((end) => constantValue(unrolling.unroll(end, unrolling.top)));
  if (low < high && Number.isFinite(high - low)) return betweenDomain(low, high);
  const message = "The ends of a range must be constants, with the lower first.";
  unrolling.report("bad-default", message, written[0].span, "Write `between(0.2, 1)`.");
  return "real";
}
