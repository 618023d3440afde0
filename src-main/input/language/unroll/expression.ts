import { countOf } from "../../../common/wording.ts";
import { isFunction, LATER_FUNCTIONS } from "../builtins.ts";
import { spellMember } from "../groups.ts";
import type { Expression, Name } from "../syntax.ts";
import type { Reference, Written, WrittenCall } from "../written.ts";
import { readName, resolveName, wholeGroup } from "./arrays.ts";
import { unrollBuiltin } from "./builtins.ts";
import { forEach, valueOfMember } from "./members.ts";
import { callOf, unrollBinary, unrollWithin } from "./operators.ts";
import { asWritten, meaningOf, placeholder, type Scope, type Unrolling, within } from "./scope.ts";
import { byWeekday } from "./weekday.ts";

export function unrollExpression(unrolling: Unrolling, written: Written, scope: Scope): Expression {
  const { span } = written;
  const unroll = (part: Written): Expression => unrollExpression(unrolling, part, scope);
  return unrolling.count(span, (): Expression => {
    switch (written.kind) {
      case "number":
        return written;
      case "text": {
        const suggestion =
          'Text can name a member, as in `S["65+"]`, or a day, as in `date("2020-03-23")`.';
        unrolling.report(
          "syntax",
          `\`${spellMember(written.text)}\` is text, where a number is needed.`,
          span,
          suggestion,
        );
        return placeholder(span);
      }
      case "name":
        return unrollName(unrolling, written, scope);
      case "call":
        return unrollCall(unrolling, written, scope);
      case "unary": {
        const operand = unroll(written.operand);
        const known = unrolling.decision(operand);
        if (known === undefined) return { ...written, operand };
        return unrolling.decide(written.operator === "-" ? -known : Number(known === 0), span);
      }
      case "binary":
        return unrollBinary(unrolling, written, scope);
      case "within":
        return unrollWithin(unrolling, written, scope);
      case "choice": {
        const condition = unroll(written.condition);
        const known = unrolling.decision(condition);
        if (known !== undefined) return unroll(known === 0 ? written.no : written.yes);
        return {
          kind: "choice",
          condition,
          yes: unroll(written.yes),
          no: unroll(written.no),
          span,
        };
      }
      case "total": {
        const args = forEach(unrolling, written.binders, scope, (inner) => [
          unrollExpression(unrolling, written.term, inner),
        ]);
        return { kind: "builtin", name: "sum", args, span };
      }
    }
  });
}

function unrollName(unrolling: Unrolling, written: Reference, scope: Scope): Expression {
  const { name, indices, span } = written;
  const meaning = meaningOf(name, scope);
  const column = meaning ? undefined : unrolling.columnNamed?.(written, scope);
  if (column) return { kind: "builtin", name: "observed", column: column.name, args: [], span };
  if (meaning?.kind === "member" && !indices) return unrolling.decide(valueOfMember(meaning), span);
  if (meaning?.kind === "argument") {
    if (!indices) return unrollExpression(unrolling, meaning.value, meaning.scope);
    // An array may be passed whole.
    const given = asWritten(meaning.value, meaning.scope);
    const array = given.value.kind === "name" && !given.value.indices ? given.value.name : "";
    const passed = meaningOf(array, given.scope);
    if (passed) {
      return unrollName(
        unrolling,
        { ...written, name: array },
        { names: new Map([[array, passed]]), outer: scope },
      );
    }
  }
  const ofUnit =
    unrolling.isFormula && indices?.map((index) => wholeGroup(index, scope)).find(Boolean);
  if (ofUnit) {
    // In a formula, a group that no loop goes through is the covariate that names the unit's own member.
    const own: Name = { kind: "name", name: ofUnit.name, span };
    const args = forEach(
      unrolling,
      [{ variable: own, range: { from: own } }],
      scope,
      (inner): Expression[] => {
        const member = meaningOf(own.name, inner);
        const value = member?.kind === "member" ? member.position + 1 : NaN;
        const condition: Expression = {
          kind: "binary",
          operator: "==",
          left: own,
          right: { kind: "number", value, span },
          span,
        };
        return [
          {
            kind: "choice",
            condition,
            yes: unrollName(unrolling, written, inner),
            no: { kind: "number", value: 0, span },
            span,
          },
        ];
      },
    );
    return { kind: "builtin", name: "sum", args, span };
  }
  const ofToday = byWeekday(unrolling, written, scope);
  if (ofToday) return ofToday;
  const resolved = resolveName(unrolling, written, scope);
  return resolved ? readName(unrolling, resolved) : placeholder(span);
}

function unrollCall(unrolling: Unrolling, call: WrittenCall, scope: Scope): Expression {
  const { name, indices, args, span } = call;
  const meaning = meaningOf(name, scope);
  if (meaning?.kind === "function" && !indices) {
    const parameters = meaning.parameters.map((parameter) => parameter.name);
    if (parameters.length !== args.length) {
      const message = `\`${name}\` takes ${countOf(parameters.length, "argument")}, not ${args.length}.`;
      unrolling.report(
        "wrong-arguments",
        message,
        span,
        `Write \`${name}(${parameters.join(", ")})\`.`,
      );
      return placeholder(span);
    }
    const inner = within(unrolling.top);
    parameters.forEach((parameter, index) =>
      inner.names.set(parameter, { kind: "argument", value: args[index], scope }),
    );
    return unrollExpression(unrolling, meaning.body, inner);
  }
  // A table of covariates often has a column `date`, which takes no text.
  const isDate =
    name === "date" && args.length === 1 && asWritten(args[0], scope).value.kind === "text";
  if ((!meaning || isDate) && !indices && LATER_FUNCTIONS.has(name)) {
    return unrollBuiltin(unrolling, call, scope);
  }
  // Only a covariate can be called, so any other name leaves the built-in function in place.
  const isOwn =
    indices ??
    (meaning && "role" in meaning && (meaning.role === "covariate" || !isFunction(name)));
  const callee = isOwn ? resolveName(unrolling, { ...call, kind: "name" }, scope)?.name : name;
  if (callee === undefined) return placeholder(span);
  return callOf(
    unrolling,
    callee,
    args.map((arg) => unrollExpression(unrolling, arg, scope)),
    span,
  );
}
