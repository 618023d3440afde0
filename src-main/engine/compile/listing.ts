/** A program as text, an instruction to a line. docs/command-line.md explains the notation. */

import { kindOfDomain } from "../../input/language/domain.ts";
import type { Compiled } from "./compile.ts";
import { type Plan, type Site, swarmOf } from "./plan.ts";
import type { Instruction, Link, Operation, Register, Source } from "./program.ts";
import { slotsOf } from "./slots.ts";

const COMMENT_COLUMN = 44;

const SCALES = { real: "", positive: "log.", simplex: "log.", fraction: "logit." };

const INFIX: Partial<Record<Operation, string>> = {
  ...{ add: "+", sub: "-", mul: "*", div: "/" },
  ...{ lt: "<", le: "<=", eq: "==", ne: "!=" },
};

export function listProgram(plan: Plan, { program, sites }: Compiled): string {
  const {
    registers,
    shared,
    resets,
    batches = [],
    initial,
    process,
    weigh,
    emit,
    natural,
    trace,
  } = program;
  const { variables: states, histories } = slotsOf(plan);
  const past = [...histories].flatMap(([name, { length }]) => Array<string>(length).fill(name));
  const swarm = swarmOf(plan).map(({ name, domain }) => SCALES[kindOfDomain(domain)] + name);
  const fixed = [...plan.bindings].flatMap(([name, binding]) =>
    binding.kind === "constant" ? [`${name} = ${binding.value}`] : [],
  );
  const heading = Object.entries({
    states,
    resets: resets.map((state) => states[state]),
    batches: batches.map(({ state }) => states[state]),
    lags: Array.from(histories, ([name, { length }]) => `${name} for ${length} steps`),
    shared: swarm.slice(0, shared),
    specific: swarm.slice(shared),
    fixed,
    registers: [String(registers)],
  }).flatMap(([key, list]) => (list.length > 0 ? [key.padEnd(11) + list.join(", ")] : []));

  const lister = new Lister(plan, sites, [...states, ...past, ...swarm]);
  const sections = [
    lister.section("initial", "at t0", initial),
    lister.section("interval", "once before an interval's steps", process?.interval),
    lister.section("step", `dt is at most ${process?.longestStep}`, process?.step),
    lister.section("weigh", "the observations' log density", weigh.code, weigh.outputs),
    lister.section("emit", "a draw of each observed column", emit.code, emit.outputs),
    lister.section("natural", "the estimates on their own scales", natural.code, natural.outputs),
    lister.section("trace", "the states, then the derived values", trace?.code, trace?.outputs),
  ];
  return [heading.join("\n"), ...sections].filter(Boolean).join("\n\n");
}

/** Follows the instructions in order, so as to call each register by what it holds at the time. */
class Lister {
  private readonly plan: Plan;
  private readonly sites: Site[];
  /** The first registers, which always hold the same states and parameters. */
  private readonly carried: string[];
  private readonly held = new Map<Register, string | undefined>();

  constructor(plan: Plan, sites: Site[], carried: string[]) {
    this.plan = plan;
    this.sites = sites;
    this.carried = carried;
  }

  /** Empty if there is nothing to show. */
  section(name: string, role: string, code: Instruction[] = [], outputs: Register[] = []): string {
    const lines = this.block(code, "  ");
    if (outputs.length > 0) lines.push(`  return ${outputs.map(this.read).join(", ")}`);
    return lines.length > 0 ? [withComment(`${name}:`, role), ...lines].join("\n") : "";
  }

  private block(code: Instruction[], indent: string): string[] {
    return code.flatMap((instruction) => {
      const where =
        "guard" in instruction && instruction.guard !== undefined
          ? ` where ${this.read(instruction.guard)}`
          : "";
      switch (instruction.op) {
        case "load":
          // A load gets no line, since what it loads is shown wherever it is read.
          this.held.set(instruction.to, instruction.name ?? this.source(instruction.source));
          return [];
        case "remember":
          return `${indent}remember ${this.read(instruction.from)} as ${this.read(instruction.history.first)}`;
        case "check": {
          const text = `check ${this.read(instruction.value)}: ${instruction.requirement}${where}`;
          return withComment(indent + text, describeSite(this.sites[instruction.site.index]));
        }
        case "loop":
          return [
            withComment(`${indent}loop:`, describeSite(this.sites[instruction.site.index])),
            ...this.block(instruction.test, `${indent}  `),
            `${indent}  leave unless any ${this.read(instruction.active)}`,
            ...this.block(instruction.body, `${indent}  `),
          ];
        default: {
          // The operands come first, since the result may replace one of them.
          const result = this.result(instruction);
          this.held.set(instruction.to, "name" in instruction ? instruction.name : undefined);
          return `${indent}${this.read(instruction.to)} ${result}${where}`;
        }
      }
    });
  }

  private result(
    instruction: Exclude<Instruction, { op: "load" | "check" | "loop" | "remember" }>,
  ): string {
    const args = "args" in instruction ? instruction.args.map(this.read) : [];
    switch (instruction.op) {
      case "covariate":
        return `= ${this.plan.covariates[instruction.index]}(${this.read(instruction.time)})`;
      case "slope":
        return `= slope(${this.plan.covariates[instruction.index]}(${this.read(instruction.time)}))`;
      case "recall":
        return `= lag(${this.read(instruction.history.first)}, ${Number(instruction.duration.toPrecision(6))})`;
      case "move":
        return `= move ${this.read(instruction.from)}`;
      case "apply":
        return `= ${formatOperation(instruction.function, args)}`;
      case "chain":
        return `= ${formatChain(instruction.links, args)}`;
      case "density":
        return `= log_density(${args[0]} ~ ${instruction.distribution}(${args.slice(1).join(", ")}))`;
      case "draw":
        return `~ ${instruction.distribution}(${args.join(", ")})`;
    }
  }

  private source(source: Source): string {
    if (source.kind === "constant") return String(source.value);
    if (!("index" in source)) return { time: "t", dt: "dt", start: "t0" }[source.kind];
    // An input is a parameter, whose load has a name, so this is a column.
    const { name } = this.plan.model.observed[source.index];
    return source.kind === "is_observed" ? `is_observed(${name})` : name;
  }

  private readonly read = (register: Register): string =>
    this.carried.at(register) ?? this.held.get(register) ?? `$${register - this.carried.length}`;
}

function formatOperation(operation: Operation, args: string[]): string {
  const [a, b, c] = args;
  if (operation === "copy") return a;
  if (operation === "neg") return `-${a}`;
  if (operation === "select") return `if ${a} then ${b} else ${c}`;
  return operation in INFIX ? `${a} ${INFIX[operation]} ${b}` : `${operation}(${args.join(", ")})`;
}

function formatChain(links: Link[], [first, ...rest]: string[]): string {
  const next = (): string => rest.shift() ?? "";
  // How tightly the text so far holds together: a sum least, then a product.
  let [text, binding] = [first, 2];
  const held = (least: number): string => (binding < least ? `(${text})` : text);
  const forms: Record<Link, () => [string, number]> = {
    add: () => [`${text} + ${next()}`, 0],
    sub: () => [`${text} - ${next()}`, 0],
    mul: () => [`${held(1)} * ${next()}`, 1],
    div: () => [`${held(1)} / ${next()}`, 1],
    min: () => [`min(${text}, ${next()})`, 2],
    max: () => [`max(${text}, ${next()})`, 2],
    neg: () => [`-${held(2)}`, 1],
    sub_from: () => [`${next()} - ${held(1)}`, 0],
    div_into: () => [`${next()} / ${held(2)}`, 1],
    add_product: () => [`${text} + ${next()} * ${next()}`, 0],
    sub_product: () => [`${text} - ${next()} * ${next()}`, 0],
    add_quotient: () => [`${text} + ${next()} * ${next()} / ${next()}`, 0],
  };
  for (const link of links) [text, binding] = forms[link]();
  return text;
}

function describeSite({ span, subject }: Site): string {
  const words = subject.replace(/^(The|This) /, "").replaceAll("`", "");
  return span ? `line ${span.line}: ${words}` : words;
}

function withComment(text: string, comment: string): string {
  return `${text.padEnd(COMMENT_COLUMN - 1)} # ${comment}`;
}
