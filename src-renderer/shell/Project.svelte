<script lang="ts">
  import { untrack } from "svelte";
  import type { Screen } from "../../src-main/fronts/app/desktop.ts";
  import { problemsIn } from "../../src-main/common/problem.ts";
  import type { SavedDraft } from "../../src-main/project/drafts.ts";
  import Problems from "../components/Problems.svelte";
  import Data from "../screens/data/Data.svelte";
  import History from "../screens/history/History.svelte";
  import Model from "../screens/model/Model.svelte";
  import Parameters from "../screens/parameters/Parameters.svelte";
  import Queue from "../screens/queue/Queue.svelte";
  import Results from "../screens/results/Results.svelte";
  import Search from "../screens/search/Search.svelte";
  import { act } from "../state/notices.svelte.ts";
  import { provideWorkspace, Workspace } from "../state/workspace.svelte.ts";
  import Sidebar from "./Sidebar.svelte";

  interface Props {
    project: string;
    opened: SavedDraft;
    screen: Screen;
    run?: number;
    view?: string;
  }

  const { project, opened, screen, run, view }: Props = $props();
  const workspace = provideWorkspace(untrack(() => new Workspace(project, opened)));
  const isClash = $derived(workspace.problems.some(({ code }) => code === "edited-elsewhere"));
</script>

<svelte:head><title>{workspace.draft.title} – Panelfit</title></svelte:head>
<svelte:window
  onbeforeunload={(event) => {
    if (workspace.isUnsaved) event.preventDefault();
  }}
  onfocus={() => workspace.history.refresh()}
/>

<div class="window">
  <Sidebar {screen} />
  <main>
    {#if workspace.problems.length > 0}
      <div class="row banner">
        <strong>Not saved</strong>
        <div class="grow"><Problems problems={workspace.problems} /></div>
        {#if isClash}
          <button onclick={() => act(() => workspace.keep("theirs"))}>
            Load the other window's
          </button>
          <button onclick={() => act(() => workspace.keep("these"))}>Keep this window's</button>
        {:else}
          <button onclick={() => act(() => workspace.flush())}>Try again</button>
        {/if}
      </div>
    {:else if workspace.review.problems.length > 0}
      <div class="banner"><Problems problems={workspace.review.problems} /></div>
    {/if}
    {#key screen}
      <svelte:boundary>
        {#if screen === "data"}<Data />
        {:else if screen === "model"}<Model />
        {:else if screen === "parameters"}<Parameters />
        {:else if screen === "search"}<Search {run} />
        {:else if screen === "queue"}<Queue />
        {:else if screen === "results"}<Results {run} {view} />
        {:else}<History />{/if}
        {#snippet failed(thrown)}
          <div class="banner"><Problems problems={problemsIn(thrown)} /></div>
        {/snippet}
      </svelte:boundary>
    {/key}
  </main>
</div>

<style>
  .window {
    display: grid;
    grid-template: minmax(0, 1fr) / 196px minmax(0, 1fr);
    flex: 1;
    min-height: 0;
  }
  main {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }
  .banner {
    padding: 12px 24px 0;
  }
</style>
