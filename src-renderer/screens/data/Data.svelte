<script lang="ts">
  import Plus from "@lucide/svelte/icons/plus";
  import {
    covariateTables,
    hasData,
    tablesOf,
  } from "../../../src-main/input/analysis/draft-sources.ts";
  import type { TableEntry } from "../../../src-main/input/analysis/draft.ts";
  import type { Reading } from "../../../src-main/input/data/reading.ts";
  import { type Choice, type Problem, problemsIn } from "../../../src-main/common/problem.ts";
  import Page from "../../components/Page.svelte";
  import Problems from "../../components/Problems.svelte";
  import Tabs from "../../components/Tabs.svelte";
  import { hasError, useWorkspace } from "../../state/workspace.svelte.ts";
  import { addCovariateTable, keepCounts, reread } from "./add-table.ts";
  import { addDropped, replaceTable } from "./replace-table.ts";
  import FileButton from "./FileButton.svelte";
  import FirstTable from "./FirstTable.svelte";
  import Preparation from "./Preparation.svelte";
  import Series from "./Series.svelte";
  import TableReading from "./TableReading.svelte";

  const workspace = useWorkspace();
  const { draft } = $derived(workspace);
  const data = $derived(hasData(draft) ? draft.data : undefined);
  const outline = $derived(workspace.outline.value);
  const problems = $derived(workspace.problemsOf("data").filter(({ code }) => code !== "no-data"));

  let tab = $state<string>();
  let isReading = $state(false);
  let isDragging = $state(false);
  let refusal = $state.raw<Problem[]>([]);
  const current = $derived(tablesOf(draft).find(({ file }) => file === tab) ?? data);

  async function read(add: () => Promise<string | undefined>): Promise<void> {
    [isReading, refusal] = [true, []];
    try {
      tab = (await add()) ?? tab;
    } catch (thrown) {
      refusal = problemsIn(thrown);
    }
    isReading = false;
  }

  // One at a time, since each builds on the entries that the last has left.
  let changes = Promise.resolve();

  function change(entry: TableEntry, reading: Reading, keys?: Choice["data"]): void {
    changes = changes.then(() =>
      read(() => reread(workspace, entry, reading, keys).then(() => undefined)),
    );
  }

  function settle({ file }: Problem, choice: Choice): void {
    const entry = tablesOf(draft).find((other) => other.file === file);
    if (entry) change(entry, choice.read, choice.data);
  }

  async function drop({ dataTransfer }: DragEvent): Promise<void> {
    isDragging = false;
    for (const file of [...(dataTransfer?.files ?? [])]) {
      await read(() => addDropped(workspace, file));
      if (refusal.length > 0) return;
    }
  }
</script>

<svelte:window
  ondragover={({ dataTransfer }) => (isDragging = dataTransfer?.types.includes("Files") ?? false)}
  ondragleave={({ relatedTarget }) => (isDragging &&= relatedTarget !== null)}
  ondrop={drop}
/>

<Page
  title="Data"
  lead={isReading
    ? "Reading the file…"
    : data
      ? "Check that your tables were understood as you meant them."
      : "Begin with the counts that the model should explain."}
  next={{ screen: "model", isReady: Boolean(data) && !hasError(problems) }}
>
  <Problems problems={refusal} />
  {#if data && current}
    <section class={["card tables", { isDragging }]} aria-label="Tables">
      <Tabs
        label="Tables"
        tabs={[data, ...covariateTables(draft)].map(({ file }) => file)}
        current={current.file}
        onchoose={(name) => (tab = name)}
      >
        {#snippet actions()}
          <FileButton
            kind="quiet"
            onpick={(file) => read(() => addCovariateTable(workspace, file))}
          >
            <Plus size={14} />Add covariates
          </FileButton>
        {/snippet}
        {#key current}
          <TableReading
            entry={current}
            onreread={(reading) => change(current, reading)}
            onreplace={(file) => read(() => replaceTable(workspace, current, file))}
          />
        {/key}
      </Tabs>
    </section>
    <Problems problems={[...workspace.outline.problems, ...problems]} onchoose={settle} />
    {#key current}
      <Preparation
        entry={current}
        onreread={(reading) => change(current, reading)}
        onkeepcounts={() => read(() => keepCounts(workspace, current))}
      />
    {/key}
    {#if outline?.panel}
      <Series tables={outline.tables} panel={outline.panel} onchoose={settle} />
    {/if}
  {:else}
    <FirstTable
      {isDragging}
      onpick={(file) => read(() => replaceTable(workspace, draft.data, file))}
    />
  {/if}
</Page>

<style>
  .tables {
    padding-top: 4px;
  }
  .isDragging {
    outline: 2px dashed var(--accent);
  }
</style>
