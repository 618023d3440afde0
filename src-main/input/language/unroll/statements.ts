import { MULTINOMIAL } from "../builtins.ts";
import { constantValue } from "../constant.ts";
import type { Assignment, Call, Expression, Flows, Name, Statement } from "../syntax.ts";
import type {
  If,
  Reference,
  Written,
  WrittenAssignment,
  WrittenCall,
  WrittenFlow,
  WrittenFlowPart,
  WrittenStatement,
} from "../written.ts";
import { declareElement, forEachImplied, resolveName } from "./arrays.ts";
import { forEach } from "./members.ts";
import { unrollMultinomial } from "./multinomial.ts";
import { meaningOf, type Scope, type Unrolling, within } from "./scope.ts";

const MOST_STAGES = 100;

/** `columns` gathers the observed arrays, whose names are apart from all others. */
export function unrollBlock(
  unrolling: Unrolling,
  block: WrittenStatement[],
  outer: Scope,
  columns: Scope,
): Statement[] {
  const columnNamed: Unrolling["columnNamed"] = (reference, scope) =>
    reference.indices
      ? declareElement(unrolling, reference, "observed", scope, columns)
      : reference;
  const each = (statements: WrittenStatement[], scope: Scope): Statement[] =>
    statements.flatMap((statement) => one(statement, scope));
  const braced = (statements: WrittenStatement[], scope: Scope): Statement[] =>
    each(statements, within(scope));
  const one = (statement: WrittenStatement, scope: Scope): Statement[] => {
    const unroll = (written: Written): Expression => unrolling.unroll(written, scope);
    switch (statement.kind) {
      case "assign":
        return (
          unrollTerm(unrolling, statement, scope, columnNamed) ??
          unrollAssignment(unrolling, statement, scope)
        );
      case "draw":
        return forEachImplied(unrolling, [statement.target], scope, (inner) => {
          const distribution = unrollDistribution(unrolling, statement.distribution, inner);
          const target = unrollTarget(unrolling, statement, inner);
          return target ? [{ ...statement, target, distribution }] : [];
        });
      case "observation":
        if (statement.distribution.name === MULTINOMIAL.name) {
          return unrollMultinomial(unrolling, statement, scope, columns);
        }
        return forEachImplied(unrolling, [statement.column], scope, (inner) => {
          const { column: written, tolerance } = statement;
          const column = written.indices
            ? declareElement(unrolling, written, "observed", inner, columns)
            : written;
          const distribution = unrollDistribution(unrolling, statement.distribution, inner);
          return column
            ? [
                {
                  kind: "observation",
                  column,
                  distribution,
                  tolerance: tolerance && unrolling.unroll(tolerance, inner),
                },
              ]
            : [];
        });
      case "for":
        return forEach(unrolling, statement.binders, scope, (inner) => each(statement.body, inner));
      case "if": {
        const condition = unroll(statement.condition);
        const chosen = chooseSide(unrolling, statement, condition);
        if (chosen) return each(chosen, within(scope, true));
        return [
          {
            kind: "if",
            condition,
            yes: braced(statement.yes, scope),
            no: braced(statement.no, scope),
          },
        ];
      }
      case "on": {
        const condition: Expression = {
          kind: "builtin",
          name: "on",
          args: [unroll(statement.time)],
          span: statement.span,
        };
        return [{ kind: "if", condition, yes: braced(statement.body, scope), no: [] }];
      }
      case "while":
        return [
          {
            kind: "while",
            condition: unroll(statement.condition),
            body: braced(statement.body, scope),
          },
        ];
      case "flows":
        return [
          { ...statement, parts: unrollFlows(unrolling, statement.parts, within(scope), scope) },
        ];
    }
  };
  return braced(block, outer);
}

function chooseSide<Item>(
  unrolling: Unrolling,
  { yes, no }: If<Item>,
  condition: Expression,
): Item[] | undefined {
  const known = unrolling.decision(condition);
  return known === undefined ? undefined : known === 0 ? no : yes;
}

function unrollDistribution(
  unrolling: Unrolling,
  { name, args, span }: WrittenCall,
  scope: Scope,
): Call {
  return {
    kind: "call",
    name,
    args: args.map((arg) => unrolling.unroll(arg, scope)),
    span,
  };
}

function unrollTerm(
  unrolling: Unrolling,
  { target, operator, value }: WrittenAssignment,
  scope: Scope,
  columnNamed: Unrolling["columnNamed"],
): Statement[] | undefined {
  const { name, indices, span } = target;
  if (name !== "loglik" || !operator || indices || meaningOf(name, scope)) return undefined;
  const term: Written =
    operator === "+" ? value : { kind: "unary", operator, operand: value, span: value.span };
  unrolling.columnNamed = columnNamed;
  const unrolled = unrolling.unroll(term, scope);
  unrolling.columnNamed = undefined;
  return [{ kind: "term", value: unrolled, span }];
}

function unrollAssignment(
  unrolling: Unrolling,
  assignment: WrittenAssignment,
  scope: Scope,
): Assignment[] {
  const { declares, operator } = assignment;
  return forEachImplied(unrolling, [assignment.target], scope, (inner) => {
    const right = unrolling.unroll(assignment.value, inner);
    const target = unrollTarget(unrolling, assignment, inner);
    if (!target) return [];
    const value: Expression = operator
      ? { kind: "binary", operator, left: target, right, span: right.span }
      : right;
    return [{ kind: "assign", declares, target, value }];
  });
}

function unrollTarget(
  unrolling: Unrolling,
  { declares, target }: { declares: boolean; target: Reference },
  scope: Scope,
): Name | undefined {
  if (declares) return declareLocal(unrolling, target, scope, scope);
  const name = resolveName(unrolling, target, scope);
  if (!name || !unrolling.vocabulary.derived.has(name.name)) return name;
  unrolling.report(
    "read-only",
    `\`${name.name}\` cannot be changed.`,
    name.span,
    "Keep the value under a new name, with `let`.",
  );
  return undefined;
}

/** An array's element outlasts the loop that declares it. A plain local of a loop is made anew for each member. */
function declareLocal(
  unrolling: Unrolling,
  reference: Reference,
  scope: Scope,
  owner: Scope,
): Name | undefined {
  const { name, indices, span } = reference;
  const members: string[] = [];
  let block = owner;
  for (; block.isUnrolled && block.outer; block = block.outer) {
    for (const meaning of block.names.values()) {
      if (meaning.kind === "member") members.unshift(meaning.group.members[meaning.position]);
    }
  }
  if (indices) return declareElement(unrolling, reference, "local", scope, block);
  const existing = meaningOf(name, owner);
  // The checker has more to say of these, and knows that one label may count several flows.
  if (existing?.kind === "scalar" && existing.role !== "derived") {
    return { kind: "name", name: existing.name, span };
  }
  const flat = block === owner ? name : unrolling.nameOf(name, members, unrolling.freshSuffix());
  const isNew = unrolling.declare(owner, reference, { kind: "scalar", role: "local", name: flat });
  return isNew ? { kind: "name", name: flat, span } : undefined;
}

/** Labels are declared in `owner`, which holds the whole block. */
function unrollFlows(
  unrolling: Unrolling,
  parts: WrittenFlowPart[],
  scope: Scope,
  owner: Scope,
): Flows["parts"] {
  return parts.flatMap((part): Flows["parts"] => {
    switch (part.kind) {
      case "assign":
        return unrollAssignment(unrolling, part, scope);
      case "derivative":
        return forEachImplied(unrolling, [part.target], scope, (inner) => {
          const target = resolveName(unrolling, part.target, inner);
          return target ? [{ ...part, target, value: unrolling.unroll(part.value, inner) }] : [];
        });
      case "flow": {
        const { label, sources, target } = part;
        const named = [...(label ? [label] : []), ...sources, target];
        return forEachImplied(unrolling, named, scope, (inner) =>
          unrollFlow(unrolling, part, inner, owner),
        );
      }
      case "for":
        return forEach(unrolling, part.binders, scope, (inner) =>
          unrollFlows(unrolling, part.body, inner, owner),
        );
      case "if": {
        const chosen = chooseSide(unrolling, part, unrolling.unroll(part.condition, scope));
        if (chosen) return unrollFlows(unrolling, chosen, within(scope, true), owner);
        const suggestion = "Put it in the rate, as in `at if condition then rate else 0`.";
        unrolling.report(
          "misplaced",
          "An `if` within `flows` can only ask about members.",
          part.condition.span,
          suggestion,
        );
        return [];
      }
    }
  });
}

function unrollFlow(
  unrolling: Unrolling,
  flow: WrittenFlow,
  scope: Scope,
  owner: Scope,
): Flows["parts"] {
  const [target, ...sources] = [flow.target, ...flow.sources].map((end) =>
    resolveName(unrolling, end, scope),
  );
  const label = flow.label && declareLocal(unrolling, flow.label, scope, owner);
  const rate = unrolling.unroll(flow.rate, scope);
  const stages = flow.stages && constantValue(unrolling.unroll(flow.stages, scope));
  if (
    flow.stages &&
    !(Number.isInteger(stages) && Number(stages) >= 1 && Number(stages) <= MOST_STAGES)
  ) {
    const message = `The number of stages must be a whole number from 1 to ${MOST_STAGES}.`;
    unrolling.report("bad-flow", message, flow.stages.span, "Write it out, as in `in 3 stages`.");
  }
  if (!target || !sources.every((source) => source !== undefined)) return [];
  return [{ kind: "flow", label, sources, target, rate, span: flow.rate.span, stages }];
}
