/** What can be done with a stored run. */

import { runName } from "../../../src-main/common/wording.ts";
import { dataOf } from "../../../src-main/input/analysis/draft-sources.ts";
import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
import { call, callOnce } from "../../state/api.ts";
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
  workspace.show(await callOnce("repeatRun", { project: workspace.project, run: run.id, how }));
}

export async function restoreRun(workspace: Workspace, run: HistoryEntry): Promise<void> {
  await workspace.flush();
  const restored = await call("restoreRun", { project: workspace.project, run: run.id });
  const { draft } = workspace;
  const hasOtherTables = JSON.stringify(restored.tables) !== JSON.stringify(draft.tables);
  const choices = hasOtherTables ? ["Replace my tables too", "Keep my tables"] : ["Replace"];
  const tables = hasOtherTables
    ? "Your tables no longer give its data. It kept their numbers, which can take your tables' place."
    : "Your tables stay, with its choice of units and times.";
  const choice = await ask({
    title: `Go back to the set-up of ${runName(run)}?`,
    text: `This replaces the model, parameters and search settings that you are editing with that run's. ${tables}`,
    choices,
  });
  if (choice === null) return;
  workspace.allowUndo("restoring");
  workspace.sliders.clear();
  workspace.draft = {
    ...restored,
    ...(choice !== choices[0] && dataOf(draft)),
    title: draft.title,
  };
  go(workspace.href("model"));
}

export async function deleteRun(workspace: Workspace, run: HistoryEntry): Promise<void> {
  const dependents = (workspace.history.value ?? []).filter(
    ({ startsFrom, measures, looksFrom, contrasts }) =>
      [startsFrom, measures, looksFrom, contrasts?.fit].includes(run.id),
  );
  const others = `These runs were made from it, and will then be found only in the history: ${dependents.map(runName).join(", ")}.`;
  const choice = await ask({
    title: `Delete ${runName(run)}?`,
    text: `Its results will be gone for good. ${dependents.length > 0 ? others : ""}`,
    choices: ["Delete"],
  });
  if (choice === null) return;
  await call("deleteRun", { project: workspace.project, run: run.id });
  workspace.labels.delete(run.id);
  workspace.history.refresh();
  workspace.queue.refresh();
}
