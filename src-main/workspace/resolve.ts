/** From a project's draft to a checked analysis: whole, as a file is checked, or a part at a time. */

import type { Analysis, Scenario } from "../input/analysis/analysis.ts";
import {
  assemble,
  type Loaded,
  onDataClock,
  type ParameterPlan,
  planParameters,
} from "../input/analysis/assemble.ts";
import { dataOf, hasData, listedCovariates } from "../input/analysis/draft-sources.ts";
import { type Draft, emptyDraft } from "../input/analysis/draft.ts";
import { type Needs, needsOf, openCovariates, readPanel } from "../input/analysis/read-panel.ts";
import { resolveScenarios } from "../input/analysis/scenarios.ts";
import type { Observations } from "../input/data/to-panel/observations.ts";
import { type Model, readModel } from "../input/language/model.ts";
import { fail } from "../common/problem.ts";
import { memo } from "../project/memo.ts";
import type { Project } from "../project/open.ts";
import {
  checkSections,
  covariatesInUse,
  dataInUse,
  parametersInUse,
  settingsInUse,
} from "./in-use.ts";
import { loadTable } from "./tables.ts";

const panels = memo<Observations>(4);

export function requireData(draft: Draft): void {
  if (!hasData(draft)) fail("no-data", "There are no data yet.", {}, "Add a table of cases.");
}

export function draftModel({ model }: Draft): Model {
  if (!model.text.trim()) fail("no-model", "There is no model yet.", {}, "Start from a template.");
  return readModel(model);
}

export function draftPanel(project: Project, draft: Draft, needs: Needs): Observations {
  requireData(draft);
  return panels([dataOf(draft), needs], () => {
    const file = checkSections({
      data: dataInUse(draft, needs),
      covariates: covariatesInUse(draft, needs),
    });
    const tables = openCovariates(
      file,
      (entry) => loadTable(project, draft.tables, entry),
      needs.arrays,
    );
    return readPanel(file, loadTable(project, draft.tables, draft.data), tables, needs);
  });
}

/** With its dates on the scale of the draft's data, if there are any yet. */
export function datedModel(project: Project, draft: Draft, model: Model): Model {
  return hasData(draft)
    ? onDataClock(model, draft.parameters, (needs) => draftPanel(project, draft, needs))
    : model;
}

export function draftParameters(project: Project, draft: Draft, undated: Model): ParameterPlan {
  const model = datedModel(project, draft, undated);
  const offered = [...model.covariates, ...Object.keys(listedCovariates(draft))];
  const file = checkSections({
    covariates: covariatesInUse(draft, needsOf(model, offered)),
    parameters: parametersInUse(draft.parameters, model),
  });
  const tables = openCovariates(
    file,
    (entry) => loadTable(project, draft.tables, entry),
    model.arrays,
  );
  return planParameters(file, model, tables);
}

/** The analysis file that the draft stands for, but for its `model` key. It is what is run, and exported. */
export function sectionsInUse(
  project: Project,
  draft: Draft,
  model: Model,
): Pick<Draft, "data" | "covariates"> & { parameters: object } {
  const { covariates } = draftParameters(project, draft, model);
  requireData(draft);
  const needs = needsOf(model, covariates);
  return {
    data: dataInUse(draft, needs),
    covariates: covariatesInUse(draft, needs),
    parameters: parametersInUse(draft.parameters, model),
    ...settingsInUse(draft),
  };
}

export function draftAnalysis(project: Project, draft: Draft): Loaded {
  const model = draftModel(draft);
  // First, so that mistakes in the forms are told together, whatever state the data are in.
  checkSections({ parameters: parametersInUse(draft.parameters, model), ...settingsInUse(draft) });
  return assemble(
    checkSections(sectionsInUse(project, draft, model)),
    model,
    (entry) => loadTable(project, draft.tables, entry),
    (needs, read) => panels([dataOf(draft), needs], read),
  );
}

/** Those that are named, for an analysis that may be a stored run's. */
export function draftScenarios(
  project: Project,
  draft: Draft,
  analysis: Analysis,
  names: string[],
): Scenario[] {
  const scenarios = Object.fromEntries(
    Object.entries(draft.scenarios ?? {}).filter(([name]) => names.includes(name)),
  );
  return resolveScenarios(analysis, checkSections({ scenarios }), (entry) =>
    loadTable(project, draft.tables, entry),
  );
}

/** With its parameters' roles and start ranges, whatever state the search's settings are in. */
export function analysisWithRoles(project: Project, draft: Draft): Analysis {
  const { title, model, parameters } = draft;
  return draftAnalysis(project, { ...emptyDraft(title), ...dataOf(draft), model, parameters })
    .analysis;
}

/** With nothing estimated, so that the model can be tried whatever state its parameters' roles are in. */
export function analysisAtDefaults(project: Project, draft: Draft): Analysis {
  return analysisWithRoles(project, { ...draft, parameters: {} });
}
