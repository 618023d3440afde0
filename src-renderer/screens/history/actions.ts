/** What can be done with a stored run. */

import { runName } from "../../../src-main/common/wording.ts";
import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
import { call } from "../../state/api.ts";
import { ask } from "../../state/dialogs.svelte.ts";
import { go } from "../../state/route.svelte.ts";
import type { Workspace } from "../../state/workspace.svelte.ts";

export async function runAgain(workspace: Workspace, run: HistoryEntry): Promise<void> {
  const choices = ["Same seed", "New seed"];
  const choice = await ask({
    title: `Repeat ${runName(run)}?`,
    text: "It uses that run's own model, data and settings. The same seed repeats its numbers. A new one shows how much they owe to chance.",
    choices,
  });
  if (choice === null) return;
  const how = choice === choices[0] ? "same" : "new-seed";
  workspace.show(await call("repeatRun", { project: workspace.project, run: run.id, how }));
}

export async function restoreRun(workspace: Workspace, run: HistoryEntry): Promise<void> {
  const replaced = run.edited.includes("data") ? "data, model" : "model";
  const choice = await ask({
    title: `Go back to the set-up of ${runName(run)}?`,
    text: `This replaces the ${replaced}, parameters and search settings that you are editing with that run's.${run.edited.includes("data") ? " A run keeps its numbers and not its files, so they come back as new tables, one for the cases and one for each covariate." : ""}`,
    choices: ["Replace"],
  });
  if (choice === null) return;
  await workspace.flush();
  const draft = await call("restoreRun", { project: workspace.project, run: run.id });
  workspace.sliders.clear();
  workspace.draft = { ...draft, title: workspace.draft.title };
  go(workspace.href("model"));
}

export async function deleteRun(workspace: Workspace, run: HistoryEntry): Promise<void> {
  const choice = await ask({
    title: `Delete ${runName(run)}?`,
    text: "Its estimates and traces will be gone for good.",
    choices: ["Delete"],
  });
  if (choice === null) return;
  await call("deleteRun", { project: workspace.project, run: run.id });
  workspace.history.refresh();
  workspace.queue.refresh();
}
