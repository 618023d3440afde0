/** All that stands between a draft and a search, by the step in which it is mended. */

import type { Parameter } from "../input/analysis/analysis.ts";
import type { ParameterPlan } from "../input/analysis/assemble.ts";
import {
  covariateSource,
  covariateTables,
  hasData,
  inputsOf,
  observedSource,
} from "../input/analysis/draft-sources.ts";
import type { Draft } from "../input/analysis/draft.ts";
import { keysOfParameters, parameterFinder } from "../input/analysis/elements.ts";
import { sizeWalks } from "../input/analysis/walks.ts";
import type { Filter } from "../input/data/reading.ts";
import type { Calendar } from "../input/data/time.ts";
import { stemOf } from "../input/language/groups.ts";
import type { Model } from "../input/language/model.ts";
import { attempt, distinct, error, type Problem, warning } from "../common/problem.ts";
import { listNames } from "../common/wording.ts";
import type { Project } from "../project/open.ts";
import { checkRun } from "../runs/queue/enqueue.ts";
import { reviewFormulas } from "./formula-review.ts";
import { checkSections, settingsInUse } from "./in-use.ts";
import { mainColumn, previewPanel } from "./preview.ts";
import { draftAnalysis, draftModel, draftParameters } from "./resolve.ts";
import { loadTable } from "./tables.ts";

export type Step = "data" | "model" | "parameters" | "search";

export interface Review {
  problems: Record<Step, Problem[]>;
  /** With their defaults filled in, but for those that have errors. */
  parameters?: Parameter[];
  /** Those that the model or a formula reads. */
  covariates: string[];
  /** What the model's dates are read by, if it has any. */
  calendar?: Calendar;
  /** Present once nothing stands in the way. */
  size?: { units: number };
}

/** A check goes ahead whenever what it needs is sound, so that one mistake hides as few others as it can. */
export async function reviewDraft(project: Project, draft: Draft): Promise<Review> {
  const problems: Review["problems"] = { data: [], model: [], parameters: [], search: [] };
  const hasErrors = (): boolean =>
    Object.values(problems)
      .flat()
      .some(({ severity }) => severity === "error");

  const model = attempt(problems.model, () => draftModel(draft));
  const preview = attempt(problems.data, () => previewPanel(project, draft));
  for (const entry of covariateTables(draft)) {
    attempt(problems.data, () => loadTable(project, draft.tables, entry));
  }
  const found: Problem[] = [];
  const plan = model && reviewParameters(project, draft, model, found);
  if (model) problems.parameters.push(...warnOfRenaming(draft, model));
  if (model && hasData(draft)) problems.model.push(...findUnconnected(draft, model));
  attempt(problems.search, () => checkSections(settingsInUse(draft)));

  const loaded =
    plan && found.length === 0 && !hasErrors()
      ? attempt(found, () => draftAnalysis(project, draft))
      : undefined;
  if (loaded) {
    attempt(found, () => checkRun(loaded.analysis, {}));
    found.push(...(await reviewFormulas(loaded.analysis)));
  }
  // Until there is a model, what looks most like the cases shows which preparation is needed.
  const likely = loaded
    ? undefined
    : preview && attempt([], () => previewPanel(project, draft, mainColumn(project, draft)));
  found.push(
    ...(loaded?.warnings ?? [...(plan?.warnings ?? []), ...((likely ?? preview)?.warnings ?? [])]),
  );
  const chosen = draft.data.units && new Set(draft.data.units);
  for (const problem of distinct(found)) {
    if (!isOfOtherUnits(problem, chosen)) problems[stepOf(problem, draft)].push(problem);
  }
  problems.data = distinct(problems.data);
  const units = preview?.panel.units.filter(({ name }) => chosen?.has(name) ?? true) ?? [];
  return {
    problems,
    parameters: plan && sizeWalks(plan.parameters, units, draft.search.algorithm),
    covariates: inputsOf(
      plan?.covariates ?? model?.covariates ?? [],
      model?.arrays ?? [],
      "covariate",
    ).map(({ name }) => name),
    calendar: model?.hasDates ? (loaded?.analysis.panel ?? preview?.panel)?.calendar : undefined,
    size: loaded && !hasErrors() ? { units: loaded.analysis.panel.units.length } : undefined,
  };
}

/** The preview has every unit, and so warns of totals that have not been chosen. */
function isOfOtherUnits({ code, choices }: Problem, chosen?: Set<string>): boolean {
  if (code !== "total-row" || !chosen) return false;
  const totals = Object.values((choices?.[0].read.except ?? {}) as Filter).flat();
  return !totals.some((name) => chosen.has(name));
}

/** Faults that setting another row aside can itself bring about. */
const KNOCK_ON = ["unknown-parameter", "bad-simplex"];

/** Each faulty row is set aside in turn, so that the rest are still checked and get their defaults. */
function reviewParameters(
  project: Project,
  draft: Draft,
  model: Model,
  found: Problem[],
): ParameterPlan | undefined {
  const entries = new Map(Object.entries(draft.parameters));
  const setAside = new Set<string>();
  for (;;) {
    const problems: Problem[] = [];
    const plan = attempt(problems, () =>
      draftParameters(project, { ...draft, parameters: Object.fromEntries(entries) }, model),
    );
    if (plan) return setAside.size > 0 ? { ...plan, warnings: [] } : plan;
    found.push(...problems.filter(({ code }) => setAside.size === 0 || !KNOCK_ON.includes(code)));
    const before = JSON.stringify([...entries]);
    for (const { setting = [], code } of problems) {
      const name = String(setting[1]);
      const { domain } = entries.get(name) ?? {};
      setAside.add(name);
      // A formula still needs a parameter that it brings.
      if (domain && code !== "unknown-parameter") {
        entries.set(name, { role: "fixed", domain, value: 0.5 });
      } else entries.delete(name);
    }
    if (JSON.stringify([...entries]) === before) return undefined;
  }
}

/** A parameter that is renamed in the model would otherwise lose its role unnoticed. */
function warnOfRenaming({ parameters }: Draft, model: Model): Problem[] {
  const find = parameterFinder(model);
  const gone = Object.keys(parameters).filter(
    (name) => !parameters[name].domain && find(name).length === 0,
  );
  if (gone.length === 0) return [];
  const keys = keysOfParameters(Object.keys(parameters), model);
  const unset = model.parameters.filter(({ name }) => !keys.has(name));
  return [...new Set(unset.map(({ name }) => stemOf(name)))].map((name) =>
    warning(
      "renamed-parameter",
      `\`${name}\` is fixed at the model's default, and the model no longer has ${listNames(gone, "or")}.`,
      { setting: ["parameters", name] },
      "If one was renamed, carry its settings over.",
    ),
  );
}

function findUnconnected(draft: Draft, model: Model): Problem[] {
  const { file } = draft.data;
  const about = (name: string, message: string): Problem =>
    error(
      "unconnected-input",
      message,
      { setting: ["inputs", name] },
      "Choose its column under Inputs.",
    );
  return [
    ...inputsOf(
      model.observed.map(({ name }) => name),
      model.arrays,
      "observed",
    )
      .filter(({ name, array }) => !observedSource(draft, name, array))
      .map(({ name }) =>
        about(name, `The model observes \`${name}\`, and ${file} has no column of that name.`),
      ),
    ...inputsOf(model.covariates, model.arrays, "covariate")
      .filter(({ name, array }) => !covariateSource(draft, name, array))
      .map(({ name }) =>
        about(name, `The model reads \`${name}\`, and has not been told which column that is.`),
      ),
  ];
}

function stepOf({ setting, code, file }: Problem, { model }: Draft): Step {
  if (file === model.file && !setting) return "model";
  if (setting?.[0] === "parameters" || code === "nothing-estimated") return "parameters";
  if (setting?.[0] === "covariates") return "model";
  return code === "too-large" && !file ? "search" : "data";
}
