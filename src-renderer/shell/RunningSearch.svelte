<!-- @component The way back to the run that is running. -->
<script lang="ts">
  import { runName } from "../../src-main/common/wording.ts";
  import SearchProgress from "../components/SearchProgress.svelte";
  import { useWorkspace } from "../state/workspace.svelte.ts";

  const workspace = useWorkspace();
  const run = $derived(workspace.queue.running);
</script>

{#if run}
  <a class="choice small" href={workspace.href("search", run.id)}>
    <strong class="clip">{runName(run)} is running</strong>
    <SearchProgress {run} />
  </a>
{/if}

<style>
  a {
    gap: 6px;
    padding: 10px;
    color: inherit;
    text-decoration: none;
  }
</style>
