<!-- @component What a run came to, in a line. -->
<script lang="ts">
  import type { HistoryEntry } from "../../src-main/presentation/views/history.ts";
  import { formatLoglik } from "./format.ts";

  const WITHOUT_ESTIMATE = {
    queued: "It is waiting its turn.",
    running: "The estimates come at the end.",
    paused: "It is saved, and can carry on where it left off.",
    interrupted: "It can carry on from its last save.",
    cluster: "Its results have yet to be collected.",
    cancelled: "Cancelled before any estimate. Its traces are kept.",
    failed: "No start gave an estimate.",
    finished: "No start gave an estimate.",
  };

  const { run }: { run: HistoryEntry } = $props();
</script>

{#if run.looksFrom !== undefined}
  <span class="muted">{run.status === "finished" ? "It has finished." : "It has no result."}</span>
{:else if run.loglik === null}
  <span class="muted">{WITHOUT_ESTIMATE[run.status]}</span>
{:else}
  <span class="muted">Best log-likelihood</span>
  <strong class="headline">{formatLoglik(run.loglik)}</strong>
  {#if run.se !== null}<span class="muted" title="Monte Carlo standard error">
      ± {formatLoglik(run.se)}
    </span>{/if}
  {#if run.log_prior !== undefined}
    <span class="muted">· Log prior {formatLoglik(run.log_prior)}</span>
  {/if}
{/if}
