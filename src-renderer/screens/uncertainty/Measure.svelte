<!-- @component The offer to measure the standard errors that a run lacks. -->
<script lang="ts">
  import {
    hasIntervals,
    isWorthMeasuring,
    notesOn,
  } from "../../../src-main/methods/errors/reasons.ts";
  import type { Uncertain } from "../../../src-main/runs/errors/report.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import { formatWait } from "../../components/format.ts";
  import { callOnce } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Underway from "../queue/Underway.svelte";

  const { run, rows, measurers }: { run: number; rows: Uncertain[]; measurers: HistoryEntry[] } =
    $props();
  const { project, queue } = useWorkspace();
  const lack = $derived.by(() => {
    if (!isWorthMeasuring(rows)) return "The bias of the shared estimates has not been measured.";
    return hasIntervals(rows) || notesOn(rows).length > 1
      ? "Some standard errors could not be told from Monte Carlo noise."
      : notesOn(rows)[0];
  });
  // A trial beside a running search would measure the contest between them.
  const cost = new Query(
    "errorsCost",
    () => (queue.value && !queue.isAtWork ? { project, run } : undefined),
    { delay: 400 },
  );
</script>

<div class="card stack tight">
  <div class="row">
    <p class="grow">
      {lack}
      {#if cost.value?.seconds}Measuring them takes up to {formatWait(cost.value.seconds)}.{/if}
    </p>
    <button
      disabled={measurers.some(({ ended }) => !ended)}
      onclick={() =>
        act(() => callOnce("measureErrors", { project, run }).then(() => queue.refresh()))}
    >
      Measure standard errors
    </button>
  </div>
  {#each measurers as { id } (id)}<Underway run={id} />{/each}
</div>
