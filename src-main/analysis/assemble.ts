/** The one way from a file's or a draft's fields, with its model and tables, to a checked analysis. */

import type { CovariateTable } from "../data/long/wanted.ts";
import type { Panel } from "../data/panel.ts";
import type { Table } from "../data/table.ts";
import type { Observations } from "../data/to-panel/observations.ts";
import { isFunction } from "../language/builtins.ts";
import type { Model } from "../language/model.ts";
import { namesRead } from "../language/walk.ts";
import { distinct, fail, type Problem } from "../problems/problem.ts";
import type { Analysis, Parameter, Settings } from "./analysis.ts";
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
import type { AnalysisFields, TableFields } from "./schema.ts";
import { withSizes } from "./sizes.ts";
import { warnAboutStates } from "./state-warnings.ts";
import { sizeWalks } from "./walks.ts";
import { warnAboutData } from "./warnings.ts";

/** Warnings that matter only to a model whose counts add up over a period. */
const OF_COUNTS_IN_PERIODS = ["missing-rows", "running-totals", "dates-mark"];

const MARKED = "Each observation was taken to cover the period that begins on its date.";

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
  model: Model,
  open: (entry: TableFields, values?: string) => Table,
  remember = (_needs: Needs, read: () => Observations): Observations => read(),
): Loaded {
  const { fields } = file;
  const tables = openCovariates(file, (entry) => open(entry, wideCovariate(entry, model)));
  const plan = planParameters(file, model, tables);
  const needs = needsOf(model, plan.covariates);
  const { panel, keys, warnings, areGapsKnown, steps, isBesideDates } = remember(needs, () =>
    readPanel(file, open(fields.data, wideObserved(fields, model)), tables, needs),
  );
  checkFormulasAreConstant(plan.formulas, panel, file);
  const parameters = sizeWalks(plan.parameters, panel.units, fields.search.algorithm);
  const { from, to, t0 } = fields.data;
  const hasDates =
    isBesideDates === true || [from, to, t0].some((time) => typeof time === "string");
  const harmless = [
    ...(model.states.some(({ resets }) => resets) ? [] : OF_COUNTS_IN_PERIODS),
    ...(hasDates ? [] : ["assumed-weeks"]),
  ];
  const preparation = [
    ...steps.map(({ text }) => text),
    ...(panel.calendar?.period ? [MARKED] : []),
  ];
  return {
    analysis: {
      model,
      panel,
      settings: { ...settle(fields, parameters), ...(preparation.length > 0 && { preparation }) },
    },
    keys,
    // The data file may also be a table of covariates, and one warning about it is enough.
    warnings: distinct([
      ...plan.warnings,
      ...warnAboutStates(model, panel),
      ...warnings.filter(({ code }) => !harmless.includes(code)),
      ...warnAboutData(model, plan.formulas, panel).filter(
        ({ code }) => code !== "long-gap" || !areGapsKnown,
      ),
    ]),
  };
}

export function planParameters(
  file: AnalysisFile,
  model: Model,
  tables: CovariateTable[],
): ParameterPlan {
  const offered = tables.flatMap(({ table, columns }) => [...columns.keys(), ...table.header]);
  const available = [
    ...new Set([...model.covariates, ...offered.filter((name) => !isFunction(name))]),
  ];
  const formulas = readFormulas(file, model, available);
  const { parameters, warnings } = resolveParameters(file, model, formulas);
  const mentioned = namesMentioned(formulas);
  for (const { name } of parameters) mentioned.delete(name);
  const covariates = available.filter(
    (name) => model.covariates.includes(name) || mentioned.has(name),
  );
  return { parameters, formulas, covariates, warnings };
}

function settle(fields: AnalysisFields, resolved: Parameter[]): Settings {
  const { title = "", seed, model, data, covariates, parameters, ...kept } = fields;
  const [search, { evaluate }] = [withSizes(kept), kept];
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
    fail(
      "unavailable-name",
      message,
      locate("parameters", name, "formula"),
      `Say when to read it: \`${covariate}(time)\`.`,
    );
  }
}
