<script lang="ts">
  import Pause from "@lucide/svelte/icons/pause";
  import Play from "@lucide/svelte/icons/play";
  import type { QueueEntry } from "../../../src-main/presentation/views/queue.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const { run }: { run: QueueEntry } = $props();
  const { queue } = useWorkspace();
  const isHalted = $derived(queue.isHalted(run));
</script>

{#if run.status !== "cluster"}
  <button onclick={() => act(() => queue.request([run], isHalted ? "queued" : "paused"))}>
    {#if isHalted}<Play size={13} />Resume{:else}<Pause size={13} />Pause{/if}
  </button>
{/if}

<style>
  button {
    width: 94px;
  }
</style>
