<!-- @component A run's progress, for as long as it is in the queue. -->
<script lang="ts">
  import RunBadges from "../../components/RunBadges.svelte";
  import SearchProgress from "../../components/SearchProgress.svelte";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import PauseOrResume from "./PauseOrResume.svelte";

  const { run }: { run: number } = $props();
  const { queue } = useWorkspace();
  const unfinished = $derived(queue.find(run));
</script>

{#if unfinished}
  <div class="row spaced">
    <RunBadges run={unfinished} />
    <div class="row grow progress"><SearchProgress run={unfinished} /></div>
    <PauseOrResume run={unfinished} />
  </div>
{/if}
