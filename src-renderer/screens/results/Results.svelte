<script lang="ts">
  import { runName } from "../../../src-main/common/wording.ts";
  import Empty from "../../components/Empty.svelte";
  import Page from "../../components/Page.svelte";
  import Problems from "../../components/Problems.svelte";
  import { act } from "../../state/notices.svelte.ts";
  import { exportResults } from "../../state/projects.ts";
  import { go } from "../../state/route.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Prediction from "../prediction/Prediction.svelte";
  import RunResults from "./RunResults.svelte";

  const { run, view }: { run?: number; view?: string } = $props();
  const workspace = useWorkspace();
  const { history } = workspace;
  const runs = $derived(history.value ?? []);
  const latestFit = $derived(
    runs.find(
      ({ status, loglik, holds, measures, contrasts }) =>
        status === "finished" && loglik !== null && !(holds ?? measures ?? contrasts),
    ),
  );
  const entry = $derived(run ? runs.find(({ id }) => id === run) : (latestFit ?? runs.at(0)));
</script>

<Page title="Results" lead="What the search found, and how well the model then fits.">
  {#snippet actions()}
    {#if entry}
      <select
        aria-label="Run"
        value={entry.id}
        onchange={({ currentTarget }) =>
          go(workspace.href("results", Number(currentTarget.value), view))}
      >
        {#each runs as other (other.id)}<option value={other.id}>
            {runName(other)}{other.name || other.kind === "fit" ? "" : `, ${other.kind}`}
          </option>{/each}
      </select>
      <button
        disabled={entry.status !== "finished"}
        onclick={() => act(() => exportResults(workspace.project, entry.id, workspace.smoothing))}
      >
        Export results…
      </button>
    {/if}
  {/snippet}
  <Problems problems={history.problems} />
  {#if entry}
    {#key entry.id}
      {#if entry.looksFrom === undefined}<RunResults
          {entry}
          {view}
          onchoose={(other) => location.replace(workspace.href("results", run, other))}
        />{:else}<Prediction {entry} />{/if}
    {/key}
  {:else if runs.length > 0 && !history.isLoading}
    <Empty title="There is no run {run}" goTo="history">It may have been deleted.</Empty>
  {:else if history.value && !history.isLoading}
    <Empty title="No results yet" goTo="search">
      Estimates appear here when a search has finished.
    </Empty>
  {/if}
</Page>

<style>
  select {
    max-width: 260px;
  }
</style>
