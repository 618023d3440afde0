import type { Builtin, Expression, Flow, Flows, Statement } from "./syntax.ts";

export function operandsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case "number":
    case "name":
      return [];
    case "call":
    case "builtin":
      return expression.args;
    case "unary":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "choice":
      return [expression.condition, expression.yes, expression.no];
  }
}

/** The expression and everything inside it. */
export function subexpressions(expression: Expression): Expression[] {
  const parts: Expression[] = [];
  const visit = (part: Expression): void => {
    parts.push(part);
    operandsOf(part).forEach(visit);
  };
  visit(expression);
  return parts;
}

export function usesOf(name: Builtin["name"], expressions: Expression[]): Builtin[] {
  return expressions
    .flatMap(subexpressions)
    .flatMap((part) => (part.kind === "builtin" && part.name === name ? [part] : []));
}

/** The observed columns whose values they read. */
export function columnsRead(expressions: Expression[]): Set<string> {
  return new Set(usesOf("observed", expressions).flatMap(({ column }) => column ?? []));
}

export function flowsIn({ parts }: Flows): Flow[] {
  return parts.filter((part) => part.kind === "flow");
}

/** The flows of all the blocks among the statements. */
export function allFlows(statements: Statement[]): Flow[] {
  return allStatements(statements).flatMap((statement) =>
    statement.kind === "flows" ? flowsIn(statement) : [],
  );
}

/** The statements, and those nested in them. */
export function allStatements(statements: Statement[]): Statement[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "if") {
      return [statement, ...allStatements([...statement.yes, ...statement.no])];
    }
    return statement.kind === "while" ? [statement, ...allStatements(statement.body)] : [statement];
  });
}

/** The expressions that a statement evaluates itself, leaving out those of nested statements. */
export function expressionsOf(statement: Statement): Expression[] {
  switch (statement.kind) {
    case "assign":
    case "term":
      return [statement.value];
    case "draw":
      return statement.distribution.args;
    case "observation":
      return [
        ...statement.distribution.args,
        ...(statement.tolerance ? [statement.tolerance] : []),
      ];
    case "flows":
      return statement.parts.map((part) => (part.kind === "flow" ? part.rate : part.value));
    case "if":
    case "while":
      return [statement.condition];
  }
}

export function namesRead(expressions: Expression[]): Set<string> {
  const parts = expressions.flatMap(subexpressions);
  return new Set(parts.flatMap((part) => (part.kind === "name" ? [part.name] : [])));
}

export function namesAssigned(statements: Statement[]): Set<string> {
  const targets = allStatements(statements).flatMap((statement) => {
    if (statement.kind === "flows") {
      return statement.parts.flatMap((part) =>
        part.kind === "flow"
          ? [...part.sources, part.target]
          : part.kind === "derivative"
            ? [part.target]
            : [],
      );
    }
    return statement.kind === "assign" || statement.kind === "draw" ? [statement.target] : [];
  });
  return new Set(targets.map((target) => target.name));
}

/** Every expression that the statements evaluate, however deeply nested they are. */
export function allExpressions(statements: Statement[]): Expression[] {
  return allStatements(statements).flatMap(expressionsOf);
}

/** The names that some expressions depend on, also by way of the locals that the statements set. */
export function namesBehind(statements: Statement[]): (expressions: Expression[]) => Set<string> {
  const sources = new Map<string, Expression[]>();
  const locals = new Set<string>();
  const visit = (block: (Statement | Flows["parts"][number])[], conditions: Expression[]): void => {
    for (const part of block) {
      if (part.kind === "flows") visit(part.parts, conditions);
      if (part.kind === "if") visit([...part.yes, ...part.no], [...conditions, part.condition]);
      if (part.kind === "while") visit(part.body, [...conditions, part.condition]);
      if (part.kind !== "assign" && part.kind !== "draw") continue;
      const { name } = part.target;
      if (part.declares) locals.add(name);
      if (!sources.has(name)) sources.set(name, []);
      sources.get(name)?.push(...expressionsOf(part), ...(part.declares ? [] : conditions));
    }
  };
  visit(statements, []);
  return (expressions) => {
    const found = namesRead(expressions);
    // A set's iterator also visits what is added along the way.
    for (const name of found) {
      if (locals.has(name)) for (const read of namesRead(sources.get(name) ?? [])) found.add(read);
    }
    return found;
  };
}
