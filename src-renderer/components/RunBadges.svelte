<script lang="ts">
  import type { HistoryEntry } from "../../src-main/presentation/views/history.ts";

  const STATUSES = {
    queued: ["Queued", ""],
    running: ["Running", "accent"],
    paused: ["Paused", ""],
    interrupted: ["Interrupted", "warning"],
    cluster: ["On a cluster", "accent"],
    finished: ["Finished", "good"],
    failed: ["Failed", "error"],
    cancelled: ["Cancelled", ""],
  };

  const { run }: { run: Pick<HistoryEntry, "status"> & Partial<Pick<HistoryEntry, "edited">> } =
    $props();
  const [text, tone] = $derived(STATUSES[run.status]);
</script>

<span class="badge {tone}">{text}</span>
{#each run.edited ?? [] as what (what)}
  <span class="badge warning" title="The run keeps the {what} that it had.">
    {what === "model" ? "Model" : "Data"} edited since
  </span>
{/each}
