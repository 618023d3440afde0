import { type FunctionName, isFunction, type Requirement } from "../../input/language/builtins.ts";
import { kindOfDomain, rangeOf } from "../../input/language/domain.ts";
import type { BinaryOperator, Domain, Expression, Span } from "../../input/language/syntax.ts";
import { namesRead, operandsOf } from "../../input/language/walk.ts";
import { type Frame, readCovariate, readVariable, spellIn } from "./frame.ts";
import type { Graph } from "./graph.ts";
import { lowerBuiltin, SLACK } from "./lower-builtin.ts";
import { constantOf, type Value, type Witnessed } from "./nodes.ts";
import { SCENARIO, type SwarmBinding } from "./plan.ts";

/** A sum over a large group reads more names than a message can show. */
const MOST_WITNESSES = 16;

const DOMAIN_REQUIREMENTS: Partial<Record<Domain, Requirement>> = {
  real: "finite",
  positive: "non_negative",
  fraction: "probability",
  simplex: "probability",
};

const DIRECT_OPERATORS = {
  ...({ "+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow" } as const),
  ...({ "<": "lt", "<=": "le", "==": "eq", "!=": "ne" } as const),
};

/** What to report if a check fails. The values of the names in `reads` go in the report. */
export interface Blame {
  subject: string;
  span?: Span;
  reads: Expression[];
}

export function lowerExpression(frame: Frame, expression: Expression): Value {
  const lower = (part: Expression): Value => lowerExpression(frame, part);
  if (expression.kind === "builtin") return lowerBuiltin(frame, expression, lower);
  const { graph } = frame;
  const operands = operandsOf(expression).map(lower);
  switch (expression.kind) {
    case "number":
      return graph.constant(expression.value);
    case "name":
      return lowerName(frame, expression.name);
    case "unary":
      return expression.operator === "-"
        ? graph.apply("neg", operands[0])
        : graph.apply("eq", operands[0], 0);
    case "binary":
      return lowerBinary(graph, expression.operator, operands);
    case "choice":
      return graph.apply("select", ...operands);
    case "call":
      return isFunction(expression.name)
        ? lowerFunction(graph, expression.name, operands)
        : withChanges(
            { ...frame, time: operands[0], now: operands[0] },
            expression.name,
            readCovariate(frame, expression.name, operands[0]),
          );
  }
}

export function lowerChecked(
  frame: Frame,
  expression: Expression,
  requirement: Requirement,
  subject: string,
): Value {
  const value = lowerExpression(frame, expression);
  check(frame, value, requirement, { subject, span: expression.span, reads: [expression] });
  return value;
}

export function check(frame: Frame, value: Value, requirement: Requirement, blame: Blame): void {
  frame.graph.check(value, requirement, frame.guard, () => addSite(frame, blame, requirement));
}

function checkDomain(frame: Frame, value: Value, domain: Domain, blame: Blame): void {
  const [{ graph }, requirement] = [frame, DOMAIN_REQUIREMENTS[domain]];
  if (requirement) {
    check(frame, value, requirement, blame);
    return;
  }
  const [low, high] = rangeOf(domain);
  const place = graph.apply("div", graph.apply("sub", value, low), high - low);
  const subject = `${blame.subject}, as a share of the way from ${low} to ${high},`;
  check(frame, place, "probability", { ...blame, subject });
}

export function addSite(
  frame: Frame,
  { subject, span, reads }: Blame,
  requirement?: Requirement,
): Witnessed {
  const names = [...namesRead(reads)]
    .filter((name) => name !== "t" && name !== "pi")
    .slice(0, MOST_WITNESSES);
  const witnesses = names.map((name) => lowerName(frame, name));
  const spelled = names.map((name) => spellIn(frame, name));
  const site = frame.sites.push({ span, subject, requirement, witnesses: spelled }) - 1;
  return { site, witnesses };
}

export function lowerName(frame: Frame, name: string): Value {
  const { graph, plan, slots, variables, parameters, time } = frame;
  const stages = slots.stages.get(name) ?? [];
  if (stages.length > 1) return graph.sum(stages.map((stage) => readVariable(frame, stage)));
  const known = variables.get(name)?.value ?? parameters.get(name);
  if (known) return known;
  if (name === "t") return time;
  if (name === "dt") return graph.load({ kind: "dt" });
  if (name === "pi") return graph.constant(Math.PI, name);
  if (!plan.bindings.has(name)) return withChanges(frame, name, readCovariate(frame, name, time));
  const value = withChanges(frame, name, lowerParameter(frame, name));
  if (constantOf(value) === undefined) value.name ??= name;
  parameters.set(name, value);
  return value;
}

/**
 * A parameter or a covariate, as the scenario in force has it. That holds for the steps from its start on, and so for the
 * observations after it. Its own expressions read everything unchanged.
 */
function withChanges(frame: Frame, name: string, unchanged: Value): Value {
  const { graph, plan, now, isStep } = frame;
  const changes = plan.changes?.get(name);
  if (!changes) return unchanged;
  const plain = {
    ...frame,
    time: now,
    plan: { ...plan, changes: undefined },
    parameters: new Map<string, Value>(),
  };
  const slack = (isStep ? -SLACK : SLACK) * (plan.model.step?.length ?? 1);
  const hasBegun = graph.apply(
    "le",
    graph.apply("add", lowerName(plain, SCENARIO.from), slack),
    now,
  );
  return changes.reduce((otherwise, { scenario, title, value, domain }) => {
    const changed = lowerExpression(plain, value);
    if (changed === otherwise) return otherwise;
    const isChosen = graph.apply("eq", lowerName(plain, SCENARIO.number), scenario);
    const guard = graph.apply("mul", isChosen, hasBegun);
    const subject = `In the scenario \`${title}\`, \`${spellIn(frame, name)}\``;
    if (domain) checkDomain({ ...plain, guard }, changed, domain, { subject, reads: [value] });
    return graph.apply("select", guard, changed, otherwise);
  }, unchanged);
}

function lowerParameter(frame: Frame, name: string): Value {
  const { graph } = frame;
  const binding = frame.plan.bindings.get(name);
  switch (binding?.kind) {
    case "constant":
      return graph.constant(binding.value, name);
    case "input":
      return graph.load(binding);
    case "swarm":
      return toNaturalScale(frame, binding);
    case "formula": {
      // A formula cannot see the model's locals, and its covariates are the same at any time.
      const apart = {
        ...frame,
        variables: new Map(),
        time: graph.constant(0),
        guard: graph.constant(1),
      };
      const value = lowerExpression(apart, binding.formula);
      const blame = { subject: `The formula for \`${name}\``, reads: [binding.formula] };
      checkDomain(apart, value, binding.domain, blame);
      return value;
    }
    case undefined:
      throw new Error(`${name} has no binding`);
  }
}

function toNaturalScale({ graph, slots }: Frame, { column, domain, simplex }: SwarmBinding): Value {
  const read = (index: number): Value => graph.register(slots.size + index);
  if (domain === "real") return read(column);
  if (kindOfDomain(domain) === "fraction") {
    const [low, high] = rangeOf(domain);
    const value = graph.apply(
      "add",
      low,
      graph.apply("mul", high - low, graph.apply("inv_logit", read(column))),
    );
    // Rounding could take a sum past the end.
    return low === 0 ? value : graph.apply("min", value, high);
  }
  const value = graph.apply("exp", read(column));
  if (!simplex) return value;
  const sum = graph.sum(simplex.columns.map((member) => graph.apply("exp", read(member))));
  return graph.apply("mul", graph.apply("div", value, sum), simplex.total);
}

function lowerBinary(graph: Graph, operator: BinaryOperator, [left, right]: Value[]): Value {
  switch (operator) {
    case ">":
      return graph.apply("lt", right, left);
    case ">=":
      return graph.apply("le", right, left);
    // As a choice, so that `x > 0 and log(x) < 1` is safe.
    case "and":
      return graph.apply("select", left, graph.apply("ne", right, 0), 0);
    case "or":
      return graph.apply("select", left, 1, graph.apply("ne", right, 0));
    default:
      return graph.apply(DIRECT_OPERATORS[operator], left, right);
  }
}

function lowerFunction(graph: Graph, name: FunctionName, args: Value[]): Value {
  if (name === "between") return graph.apply(name, ...args);
  return args.length === 1
    ? graph.apply(name, args[0])
    : args.reduce((a, b) => graph.apply(name, a, b));
}
