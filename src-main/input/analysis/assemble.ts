/** The one way from a file's or a draft's fields, with its model and tables, to a checked analysis. */

import type { CovariateTable } from "../data/long/wanted.ts";
import type { Panel } from "../data/panel.ts";
import type { Table } from "../data/table.ts";
import { clockOf } from "../data/time.ts";
import type { Observations } from "../data/to-panel/observations.ts";
import { isFunction } from "../language/builtins.ts";
import { type Model, readModel } from "../language/model.ts";
import { needsClock } from "../language/traits.ts";
import { namesRead } from "../language/walk.ts";
import { distinct, fail, type Problem, ProblemError } from "../../common/problem.ts";
import type { Analysis, Parameter, Settings } from "./analysis.ts";
import { withElements } from "./elements.ts";
import type { AnalysisFile } from "./file.ts";
import { type Formulas, namesMentioned, readFormulas } from "./formulas.ts";
import { resolveParameters } from "./parameters.ts";
import {
  type Needs,
  needsOf,
  openCovariates,
  readPanel,
  wideCovariate,
  wideObserved,
} from "./read-panel.ts";
import { resolveScenarios } from "./scenarios.ts";
import type { AnalysisFields, TableFields } from "./schema.ts";
import { withSizes } from "./sizes.ts";
import { warnAboutStates } from "./state-warnings.ts";
import { sizeWalks } from "./walks.ts";
import { warnAboutData } from "./warnings.ts";

/** Warnings that matter only to a model whose counts add up over a period. */
const OF_COUNTS_IN_PERIODS = ["missing-rows", "odd-time", "running-totals", "dates-mark"];

const MARKED = "Each observation was taken to cover the period that its date or label names.";

export interface Loaded {
  analysis: Analysis;
  keys: Observations["keys"];
  warnings: Problem[];
}

export interface ParameterPlan {
  parameters: Parameter[];
  formulas: Formulas;
  /** Those that the model or a formula reads. */
  covariates: string[];
  warnings: Problem[];
}

/**
 * `open` gives a table in long form, with `values` as the name of its values if it turns out to be wide.
 * `remember` lets a caller keep the panel from one call to the next.
 */
export function assemble(
  file: AnalysisFile,
  undated: Model,
  open: (entry: TableFields, values?: string) => Table,
  remember = (_needs: Needs, read: () => Observations): Observations => read(),
): Loaded {
  const { fields } = file;
  let data: Table | undefined;
  const read = (needs: Needs, from: CovariateTable[]): Observations =>
    remember(needs, () =>
      readPanel(file, (data ??= open(fields.data, wideObserved(fields, undated))), from, needs),
    );
  const model = onDataClock(undated, fields.parameters, (needs) => read(needs, []));
  const tables = openCovariates(
    file,
    (entry) => open(entry, wideCovariate(entry, model)),
    model.arrays,
  );
  const plan = planParameters(file, model, tables);
  const { panel, keys, warnings, areGapsKnown, steps, isBesideDates } = read(
    needsOf(model, plan.covariates),
    tables,
  );
  checkFormulasAreConstant(plan.formulas, panel, withElements(file, model));
  const parameters = sizeWalks(plan.parameters, panel.units, fields.search.algorithm);
  const { from, to, t0 } = fields.data;
  const hasDates =
    isBesideDates === true ||
    model.hasDates ||
    [from, to, t0].some((time) => typeof time === "string");
  const harmless = [
    ...(needsOf(model, []).accumulates ? [] : OF_COUNTS_IN_PERIODS),
    // Blanks are then the days between batches.
    ...(model.states.some(({ resetBy }) => resetBy) ? ["blank-counts"] : []),
    ...(hasDates ? [] : ["assumed-weeks"]),
  ];
  const preparation = [
    ...steps.map(({ text }) => text),
    ...(panel.calendar?.period ? [MARKED] : []),
  ];
  const settings = {
    ...settle(fields, parameters),
    ...(preparation.length > 0 && { preparation }),
  };
  const scenarios = resolveScenarios({ model, panel, settings }, file, open);
  return {
    analysis: {
      model,
      panel,
      settings: { ...settings, ...(scenarios.length > 0 && { scenarios }) },
    },
    keys,
    // They take a pass over the whole panel, which the editor's simulations have no need of.
    get warnings() {
      // The data file may also be a table of covariates, and one warning about it is enough.
      return distinct([
        ...plan.warnings,
        ...warnAboutStates(model, panel),
        ...warnings.filter(({ code }) => !harmless.includes(code)),
        ...warnAboutData(model, plan.formulas, panel).filter(
          ({ code }) => code !== "long-gap" || !areGapsKnown,
        ),
      ]);
    },
  };
}

/** The model with its dates on the data's scale of time. The data are read for that only if it or a formula has any. */
export function onDataClock(
  model: Model,
  parameters: Record<string, { formula?: string }>,
  read: (needs: Needs) => Observations,
): Model {
  const isDated = needsClock(model, Object.values(parameters));
  return isDated
    ? readModel(model.source, clockOf(read(needsOf(model, [])).panel.calendar))
    : model;
}

export function planParameters(
  written: AnalysisFile,
  model: Model,
  tables: CovariateTable[],
): ParameterPlan {
  const file = withElements(written, model);
  const offered = tables.flatMap(({ table, columns }) => [...columns.keys(), ...table.header]);
  const available = [
    ...new Set([...model.covariates, ...offered.filter((name) => !isFunction(name))]),
  ];
  const formulas = readFormulas(file, model, available);
  const { parameters, warnings } = onceForEachPlace(() => resolveParameters(file, model, formulas));
  const mentioned = namesMentioned(formulas);
  for (const { name } of parameters) mentioned.delete(name);
  const covariates = available.filter(
    (name, index) => index < model.covariates.length || mentioned.has(name),
  );
  return { parameters, formulas, covariates, warnings };
}

/** A slip in an array's setting is met once for each element, and is told of the first. */
function onceForEachPlace<T>(action: () => T): T {
  try {
    return action();
  } catch (thrown) {
    if (!(thrown instanceof ProblemError)) throw thrown;
    const keyOf = ({ message, suggestion, ...place }: Problem): string =>
      JSON.stringify([message.replace(/\[.*?\]/g, ""), place]);
    throw new ProblemError(
      Array.from(Map.groupBy(thrown.problems, keyOf).values(), ([first]) => first),
    );
  }
}

function settle(fields: AnalysisFields, resolved: Parameter[]): Settings {
  const { title = "", seed, model, data, covariates, parameters, scenarios, ...kept } = fields;
  const { search, evaluate } = withSizes(kept);
  const at = [...new Set([...evaluate.at, search.iterations])]
    .filter((iteration) => iteration <= search.iterations)
    .sort((a, b) => a - b);
  return { title, seed, parameters: resolved, ...kept, search, evaluate: { ...evaluate, at } };
}

function checkFormulasAreConstant(
  formulas: Formulas,
  { covariates, units }: Panel,
  { locate }: AnalysisFile,
): void {
  const varying = covariates.filter((_, index) =>
    units.some((unit) => unit.covariates[index].values.length > 1),
  );
  for (const [name, formula] of formulas) {
    const covariate = varying.find((candidate) => namesRead([formula]).has(candidate.name))?.name;
    if (covariate === undefined) continue;
    const message = `The formula for \`${name}\` reads \`${covariate}\`, which changes over time.`;
    const [owner, key = "formula"] = name.split(/\.(?=median$)/);
    fail(
      "unavailable-name",
      message,
      locate("parameters", owner, key),
      `Say when to read it: \`${covariate}(time)\`.`,
    );
  }
}
