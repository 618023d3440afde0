import { covariateRows, type CovariateTable } from "../data/long/wanted.ts";
import { originalOf, type Series } from "../data/panel.ts";
import type { Table } from "../data/table.ts";
import { clockOf, toTime } from "../data/time.ts";
import { joinCovariates } from "../data/to-panel/covariates.ts";
import { splitMembers } from "../data/long/members.ts";
import { prepareCovariates } from "../data/prepare/covariates.ts";
import { checkExpression, type Meaning, reporting } from "../language/check-expression.ts";
import { constantValue } from "../language/constant.ts";
import { describeDomain, isInDomain } from "../language/domain.ts";
import { plainly, stemOf } from "../language/groups.ts";
import { parseFormula } from "../language/parse.ts";
import type { Expression } from "../language/syntax.ts";
import { unrollFormula } from "../language/unroll/unroll.ts";
import { allExpressions, namesRead } from "../language/walk.ts";
import { amendProblems, fail, type Place, type Problem, throwIfAny } from "../../common/problem.ts";
import { listNames, suggest } from "../../common/wording.ts";
import type { Analysis, Scenario } from "./analysis.ts";
import { formulasOf, withDependencies } from "./formulas.ts";
import { own } from "./draft-sources.ts";
import type { AnalysisFile } from "./file.ts";
import { needsOf, openCovariates, stampOf, wantedCovariates, wideCovariate } from "./read-panel.ts";
import type { ScenarioFields, TableFields } from "./schema.ts";

/** The name of the forecast that changes nothing. */
export const AS_FITTED = "as_fitted";

/** The name of the paths as fitted that a scenario in the past is compared with. */
export function partnerOf(scenario: string): string {
  return `${AS_FITTED}:${scenario}`;
}

export function resolveScenarios(
  analysis: Analysis,
  { fields, locate }: AnalysisFile,
  open: (entry: TableFields, values?: string) => Table,
): Scenario[] {
  const { model } = analysis;
  return Object.entries(fields.scenarios ?? {}).map(([name, { covariates, ...rest }]) => {
    const alone = { locate, fields: { ...fields, covariates: covariates ? [covariates] : [] } };
    const table = openCovariates(
      alone,
      (entry) => open(entry, wideCovariate(entry, model)),
      model.arrays,
    ).at(0);
    return resolveScenario(analysis, name, rest, table, (...keys) =>
      locate("scenarios", name, ...keys),
    );
  });
}

/** With the covariates carried on by a table of their future values. */
export function withFuture(analysis: Analysis, table: Table): Analysis {
  const { panel } = analysis;
  const future = readFuture(analysis, { table, columns: new Map() }, { file: table.file });
  const units = panel.units.map((unit) => ({
    ...unit,
    covariates: unit.covariates.map(
      (series, index) => own(future, panel.covariates[index].name)?.[unit.name] ?? series,
    ),
  }));
  return { ...analysis, panel: { ...panel, units } };
}

export function resolveScenario(
  analysis: Analysis,
  name: string,
  fields: Omit<ScenarioFields, "covariates">,
  table: CovariateTable | undefined,
  locate: (...keys: string[]) => Place,
): Scenario {
  const { panel } = analysis;
  const refuse = (key: string, message: string, suggestion: string): never =>
    fail("bad-scenario", message, locate(key), suggestion);
  if (/^as.fitted\b/i.test(name.trim())) {
    refuse(
      "set",
      `\`${name}\` is the name of the forecast that changes nothing.`,
      "Choose another.",
    );
  }
  const known = panel.units.map((unit) => unit.name);
  const named = fields.units?.map((unit) => unit.normalize());
  const units =
    named && known.filter((one) => named.includes(one) || named.includes(originalOf(one)));
  for (const unit of named?.filter((one) => !known.includes(one)) ?? []) {
    fail(
      "unknown-unit",
      `The data has no unit \`${unit}\`.`,
      locate("units"),
      suggest(unit, known),
    );
  }
  const stamp = stampOf(fields.from);
  const from = stamp && toTime(stamp, panel.calendar, locate("from"));
  const chosen = {
    ...panel,
    units: panel.units.filter((unit) => units?.includes(unit.name) ?? true),
  };
  const scenario = {
    name,
    from,
    units,
    set: fields.set ?? {},
    covariates: table
      ? readFuture({ ...analysis, panel: chosen }, table, locate("covariates"), from)
      : {},
  };
  amendProblems(
    () => changesOf(analysis, scenario),
    ({ line, column, length, ...problem }) => ({
      ...problem,
      ...locate("set"),
      message: `In the scenario \`${name}\`: ${problem.message}`,
    }),
  );
  return scenario;
}

/** Those of the panel's covariates that the table has. Before its first time, each goes on as it was. */
function readFuture(
  { model, panel }: Analysis,
  table: CovariateTable,
  place: Place,
  from?: number,
): Scenario["covariates"] {
  const names = panel.covariates.map(({ name }) => name);
  const wanted = wantedCovariates(needsOf(model, names));
  // A stored panel has forgotten its units' heading, so their column is known by what it holds.
  const [known, { header, columns }] = [
    new Set(panel.units.map(({ name }) => originalOf(name))),
    table.table,
  ];
  const heading = header.find(
    (_, index) =>
      known.isSubsetOf(new Set(columns[index].texts)) &&
      [...known].some((name) => Number.isNaN(Number(name))),
  );
  const rows = prepareCovariates(splitMembers(covariateRows(table, wanted, heading)), false);
  const offered = wanted.filter(({ name }) => rows.offers.some((offer) => offer.name === name));
  if (offered.length === 0) {
    const stems = [...new Set(names.map(stemOf))];
    const suggestion =
      stems.length > 0
        ? `Give it a column for ${listNames(stems, "or")}.`
        : "The model reads none.";
    fail(
      "missing-covariate",
      `${table.table.file} has none of the model's covariates.`,
      place,
      suggestion,
    );
  }
  const observations = {
    file: "",
    panel,
    isOwnTable: () => false,
    isByPeriod: false,
    warnings: [],
  };
  const { units } = joinCovariates(observations, offered, [rows], place).panel;
  return Object.fromEntries(
    offered.map(({ name }, index) => [
      name,
      Object.fromEntries(
        units.map((unit, u) => [
          unit.name,
          spliced(
            panel.units[u].covariates[names.indexOf(name)],
            unit.covariates[index],
            unit.t0,
            from ?? unit.times[unit.times.length - 1],
          ),
        ]),
      ),
    ]),
  );
}

/** A `later` that has no times begins at `otherwise`. */
function spliced(earlier: Series, later: Series, t0: number, otherwise: number): Series {
  const [at] = later.times ?? [otherwise];
  const times = (earlier.times ?? [t0]).filter((time) => time < at);
  return {
    times: [...times, ...(later.times ?? [at])],
    values: [...earlier.values.slice(0, times.length), ...later.values],
    joined: { earlier, at, later },
  };
}

/** The expression for each parameter or covariate that a scenario sets. One for an element outranks its array's. */
export function changesOf(
  analysis: Analysis,
  { set }: Pick<Scenario, "set">,
): Map<string, Expression> {
  const { model, panel, settings } = analysis;
  const [atStart, later] = [model.initial, [...(model.step?.body ?? []), ...model.observe]].map(
    (statements) => withDependencies(namesRead(allExpressions(statements)), formulasOf(analysis)),
  );
  const others = {
    parameters: settings.parameters.flatMap(({ name, pool }) => (pool ? [] : [name])),
    covariates: panel.covariates.map(({ name }) => name),
  };
  const names = [...others.parameters, ...others.covariates];
  const problems: Problem[] = [];
  const scope = {
    names: new Map<string, Meaning>([
      ...["t", "pi"].map((name) => [name, "builtin"] as const),
      ...others.covariates.map((name) => [name, "covariate"] as const),
      ...others.parameters.map((name) => [name, "parameter"] as const),
    ]),
    functions: [],
    unavailable: new Map(
      model.states.map(({ name }) => [name, "Put what depends on a state in the model."]),
    ),
    howToDeclare: "Use parameters, covariates and `t`.",
    ...reporting(problems),
  };
  const vocabulary = { ...model.vocabulary, clock: clockOf(panel.calendar) };
  const changes = new Map<string, Expression>();
  for (const [key, text] of Object.entries(set).sort(
    ([a], [b]) => Number(a.includes("[")) - Number(b.includes("[")),
  )) {
    const meant = names.filter((name) => plainly(name) === plainly(key) || stemOf(name) === key);
    if (meant.length === 0) {
      const members = names.filter((name) => stemOf(name) === stemOf(key));
      fail(
        "unknown-parameter",
        `There is no parameter or covariate \`${key}\`.`,
        {},
        suggest(
          key,
          members.length > 0 ? [...new Set([stemOf(key), ...members])] : new Set(names.map(stemOf)),
        ),
      );
    }
    if (meant.every((name) => atStart.has(name) && !later.has(name))) {
      fail(
        "bad-scenario",
        `\`${key}\` sets only the initial states, which a scenario does not draw again.`,
        {},
        "Choose a parameter that acts after the start.",
      );
    }
    const written = parseFormula(text);
    for (const name of meant) {
      // In `rho = "0.5 * rho"`, each element reads itself.
      const value = unrollFormula(vocabulary, written, name, others, true);
      checkExpression(value, scope);
      throwIfAny(problems);
      const [domain, constant] = [
        settings.parameters.find((one) => one.name === name)?.domain,
        constantValue(value),
      ];
      if (domain && !Number.isNaN(constant) && !isInDomain(constant, domain)) {
        fail(
          "bad-parameter",
          `\`${name}\` must be ${describeDomain(domain)}, not ${constant}.`,
          {},
          "Change the value.",
        );
      }
      changes.set(name, value);
    }
  }
  return changes;
}
