import { BUILTIN_VALUES } from "../language/builtins.ts";
import { describeDomain, isInDomain, isInsideDomain, rangeOf } from "../language/domain.ts";
import { arraysByElement } from "../language/groups.ts";
import type { Model } from "../language/model.ts";
import type { Statement } from "../language/syntax.ts";
import { namesOfEventTimes } from "../language/traits.ts";
import { allExpressions, namesRead } from "../language/walk.ts";
import { type Problem, reportTo, throwIfAny, warning } from "../../common/problem.ts";
import { inFile, listNames, suggest } from "../../common/wording.ts";
import { type Estimated, isEstimated, type Parameter, simplexesOf } from "./analysis.ts";
import type { AnalysisFile } from "./file.ts";
import { type Formulas, namesMentioned, withDependencies } from "./formulas.ts";
import { checkPool } from "./pool-checks.ts";
import { medianOf, pooledAmong, withPool } from "./pools.ts";
import type { ParameterFields } from "./schema.ts";
import { checkSimplex } from "./simplex.ts";
import { usualWalk, warnOfLongWalks } from "./walks.ts";

export const KEYS_OF_ROLE: Record<ParameterFields["role"], string[]> = {
  shared: ["start", "walk", "prior"],
  pooled: ["start", "walk", "prior", "median"],
  specific: ["start", "walk", "prior"],
  fixed: ["value"],
  formula: ["formula"],
};

type Declared = Pick<Parameter, "name" | "domain" | "default" | "simplex">;

/** Records an error about one parameter, at one of its keys. */
type Complain = (key: string, message: string, suggestion: string) => void;

export function resolveParameters(
  file: AnalysisFile,
  model: Model,
  formulas: Formulas,
): { parameters: Parameter[]; warnings: Problem[] } {
  const listed = new Map(Object.entries(file.fields.parameters));
  const declared = declareAll(file, model, formulas);
  const readBy = (statements: Statement[]): ((parameter: Declared) => boolean) => {
    const read = withDependencies(namesRead(allExpressions(statements)), formulas);
    return ({ name, simplex }) => (simplex ?? [name]).some((member) => read.has(member));
  };
  const isReadAtStart = readBy(model.initial);
  const isReadByModel = readBy([...(model.step?.body ?? []), ...model.observe]);
  const readByPools = withDependencies(
    declared.map(({ name }) => medianOf(name)),
    formulas,
  );
  const isReadLater = (one: Declared): boolean => isReadByModel(one) || readByPools.has(one.name);
  const eventTimes = withDependencies(namesOfEventTimes(model), formulas);

  const problems: Problem[] = [];
  const report = reportTo(problems);
  const own = declared.map((parameter): Parameter => {
    const fields = listed.get(parameter.name);
    if (!fields) return { ...parameter, role: "fixed" };
    const complain: Complain = (key, message, suggestion) =>
      report("bad-parameter", message, file.locate("parameters", parameter.name, key), suggestion);
    const isInitial = isReadAtStart(parameter) && !isReadLater(parameter);
    const assigned = assignRole(parameter, fields, isInitial, complain);
    const isEventTime = isEstimated(assigned) && !assigned.simplex && eventTimes.has(assigned.name);
    return isEventTime ? { ...assigned, isEventTime } : assigned;
  });
  throwIfAny(problems);
  throwIfAny(pooledAmong(own).flatMap((pooled) => checkPool(pooled, own, formulas, file)));
  const parameters = own.flatMap((one) =>
    one.role === "pooled" ? withPool(one, listed.get(one.name)?.median) : [one],
  );
  throwIfAny(simplexesOf(parameters).flatMap((members) => checkSimplex(members, file)));

  const warnings = own
    .filter((one) => isEstimated(one) && !isReadAtStart(one) && !isReadLater(one))
    .map(({ name }) =>
      warning(
        "unused-parameter",
        `\`${name}\` is estimated, but the model never reads it.`,
        file.locate("parameters", name),
        "Use it in the model, or fix it.",
      ),
    );
  return { parameters, warnings: [...warnings, ...warnOfLongWalks(parameters, file)] };
}

/** The model's parameters and those that formulas bring, sorted by name. */
function declareAll(
  { fields, locate }: AnalysisFile,
  model: Model,
  formulas: Formulas,
): Declared[] {
  const declared = model.parameters.map(({ label, ...parameter }): Declared => parameter);
  const names = declared.map(({ name }) => name);
  const mentioned = namesMentioned(formulas);
  const reserved = [
    ...BUILTIN_VALUES,
    ...model.covariates,
    ...model.states.map(({ name }) => name),
  ];
  const problems: Problem[] = [];
  const report = reportTo(problems);
  for (const [name, { domain }] of Object.entries(fields.parameters)) {
    const refuse = (code: string, message: string, suggestion: string): void =>
      report(code, message, locate("parameters", name), suggestion);
    if (names.includes(name)) {
      if (!domain || domain === declared[names.indexOf(name)].domain) continue;
      const suggestion = "Remove `domain` here, or change the model.";
      refuse("bad-parameter", `The model gives \`${name}\` another domain.`, suggestion);
    } else if (!mentioned.has(name) || reserved.includes(name)) {
      refuse("unknown-parameter", `The model has no parameter \`${name}\`.`, suggest(name, names));
    } else if (domain) {
      declared.push({ name, domain });
    } else {
      const suggestion = 'Add `domain = "real"`, "positive" or "fraction".';
      refuse("bad-parameter", `\`${name}\` is not in the model, so it needs a domain.`, suggestion);
    }
  }
  throwIfAny(problems);
  // An array's elements stay in their groups' order.
  const stems = arraysByElement(model.arrays, "parameter");
  const keyOf = ({ name }: Declared): string => stems.get(name)?.array.name ?? name;
  const places = new Map([...stems.keys()].map((name, place) => [name, place]));
  return declared.sort((a, b) =>
    keyOf(a) === keyOf(b)
      ? (places.get(a.name) ?? 0) - (places.get(b.name) ?? 0)
      : keyOf(a) < keyOf(b)
        ? -1
        : 1,
  );
}

function assignRole(
  declared: Declared,
  fields: ParameterFields,
  isInitial: boolean,
  complain: Complain,
): Parameter {
  const { name, domain } = declared;
  const { role, value, formula } = fields;
  for (const key of Object.keys(fields)) {
    if (["role", "domain", ...KEYS_OF_ROLE[role]].includes(key)) continue;
    complain(
      key,
      `\`${key}\` has no meaning for \`${name}\`, whose role is ${role}.`,
      `That role takes ${listNames(KEYS_OF_ROLE[role])}.`,
    );
  }
  switch (role) {
    case "fixed":
      if ((value ?? declared.default) === undefined) {
        complain(
          "role",
          `\`${name}\` has no default to be fixed at.`,
          inFile("Give it a value.", "`value = …`"),
        );
      }
      if (value !== undefined && !isInDomain(value, domain)) {
        complain(
          "value",
          `\`${name}\` must be ${describeDomain(domain)}, not ${value}.`,
          "Change the value, or the domain.",
        );
      }
      return { ...declared, role, value: value ?? declared.default };
    case "formula":
      if (formula === undefined) {
        complain("role", `\`${name}\` has no formula.`, inFile("Write one.", '`formula = "…"`'));
      }
      if (declared.simplex) {
        complain(
          "role",
          `\`${name}\` is part of a simplex, so it cannot have a formula.`,
          "Fix it or estimate it.",
        );
      }
      return { ...declared, role, formula: formula ?? "" };
    default: {
      const prior = fields.prior && checkPrior(declared, fields.prior, complain);
      const start = resolveStart(declared, fields.start ?? prior, complain);
      const estimated = { ...declared, role, start, isInitial, ...(prior && { prior }) };
      return fields.walk === undefined
        ? { ...estimated, walk: usualWalk(estimated), isWalkChosen: true }
        : { ...estimated, walk: fields.walk };
    }
  }
}

/** Gives nothing if it is refused. */
function checkPrior(
  { name, domain }: Declared,
  [low, high]: [number, number],
  complain: Complain,
): Estimated["prior"] {
  if (low >= high) {
    const suggestion =
      low === high ? "Give a range, or fix the parameter." : "Put the lower number first.";
    const fault = low === high ? "has no width" : "runs backwards";
    complain("prior", `The prior of \`${name}\` ${fault}.`, suggestion);
  } else if (!isInsideDomain(low, domain) || !isInsideDomain(high, domain)) {
    const [least, most] = rangeOf(domain);
    const inside = most === Infinity ? `above ${least}` : `strictly between ${least} and ${most}`;
    const suggestion = "Give the range that holds 95% of the values that you find plausible.";
    complain("prior", `The prior of \`${name}\` must lie ${inside}.`, suggestion);
  } else return [low, high];
  return undefined;
}

function resolveStart(
  { name, domain, default: value }: Declared,
  given: Estimated["start"] | undefined,
  complain: Complain,
): Estimated["start"] {
  if (!given && (value === undefined || !isInsideDomain(value, domain))) {
    complain(
      "role",
      `\`${name}\` has no default that a search could start from.`,
      inFile("Give it a start range.", "`start = [low, high]`"),
    );
  }
  if (!given) return [value ?? NaN, value ?? NaN];
  const [low, high] = given;
  if (low > high) {
    complain(
      "start",
      `The start range of \`${name}\` runs backwards.`,
      inFile("Put the lower number first.", `\`[${high}, ${low}]\``),
    );
  }
  // Starts are drawn strictly within the range, so its ends may lie on the domain's edges.
  // A simplex's are then scaled to add up, so a share may start at 1.
  if (!isInDomain(low, domain) || !isInDomain(high, domain)) {
    complain(
      "start",
      `The starts of \`${name}\` must be ${describeDomain(domain)}.`,
      "Narrow the range, or change the domain.",
    );
  } else if (!isInsideDomain(low / 2 + high / 2, domain === "simplex" ? "positive" : domain)) {
    complain(
      "start",
      `A search cannot move \`${name}\` away from ${low}.`,
      "Start inside its domain, or fix it.",
    );
  }
  return given;
}
