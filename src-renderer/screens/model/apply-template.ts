/** Putting a template in the draft, and making it to the data's measure once it can read them. */

import {
  changeCovariate,
  covariateSource,
  observedSource,
} from "../../../src-main/input/analysis/draft-sources.ts";
import { principalOf } from "../../../src-main/input/data/headings.ts";
import { readModel } from "../../../src-main/input/language/model.ts";
import type { Template } from "../../../src-main/workspace/catalogue.ts";
import { call } from "../../state/api.ts";
import { notice } from "../../state/notices.svelte.ts";
import type { Workspace } from "../../state/workspace.svelte.ts";

export function applyTemplate(workspace: Workspace, template: Template): void {
  const { model, parameters, covariates, timeUnit } = template;
  const { draft } = workspace;
  if (draft.model.text.trim()) workspace.allowUndo("template");
  workspace.sliders.clear();
  draft.model = { ...model };
  draft.parameters = structuredClone(parameters);
  for (const [name, settings] of Object.entries(covariates)) changeCovariate(draft, name, settings);
  const news = connectInputs(workspace);
  draft.untailored = template.measures.length > 0 ? template.name : undefined;
  if (timeUnit && timeUnit !== draft.data.time_unit) {
    draft.data.time_unit = timeUnit;
    if (workspace.outline.value?.panel?.calendar) {
      news.push(
        `This template's rates are per ${timeUnit}, so dates are now counted in ${timeUnit}s.`,
      );
    }
  }
  notice.news = news.join(" ");
}

/** Where the headings leave little doubt. Gives what was chosen, in words. */
function connectInputs({ draft, outline }: Workspace): string[] {
  const chosen: string[] = [];
  const { observed, covariates } = readModel(draft.model);
  const tables = outline.value?.tables ?? [];
  const cases = principalOf(tables.at(-1)?.values ?? []);
  const isPlain = cases !== undefined && /case|^(count|value)$/i.test(cases);
  if (isPlain && observed[0].name === "cases" && !observedSource(draft, "cases")) {
    draft.data.observed = { ...draft.data.observed, cases };
    chosen.push(`\`cases\` is read from the column \`${cases}\`.`);
  }
  const populations = tables.flatMap(({ name, values }) =>
    values
      .filter((column) => /^population$/i.test(column))
      .map((column) => ({ table: name, column })),
  );
  if (covariates.includes("pop") && !covariateSource(draft, "pop") && populations.length === 1) {
    changeCovariate(draft, "pop", populations[0]);
    chosen.push(`\`pop\` is read from \`${populations[0].column}\`, in ${populations[0].table}.`);
  }
  return chosen;
}

/** A model or parameters that have been edited meanwhile are left as they are. */
export async function tailorTemplate(workspace: Workspace, name: string): Promise<void> {
  const { project, draft } = workspace;
  const template = (await call("listTemplates", {})).find((other) => other.name === name);
  if (!template) return;
  // A saved draft has its keys in another order.
  const wordsOf = (parameters: Record<string, object>): string =>
    JSON.stringify(
      Object.entries(parameters).map(([key, own]) => [key, Object.entries(own).sort()]),
    );
  const isUntouched = (): boolean =>
    draft.model.text === template.model.text &&
    wordsOf(draft.parameters) === wordsOf(template.parameters);
  if (!isUntouched()) return;
  await workspace.flush();
  const { text, parameters, news } = await call("tailorTemplate", {
    project,
    measures: template.measures,
  });
  if (!isUntouched()) return;
  if (text !== draft.model.text) draft.model = { ...draft.model, text };
  Object.assign(draft.parameters, parameters);
  notice.news = [notice.news ?? [], news].flat().join(" ").trim();
}
