<script lang="ts">
  import type { QueueEntry } from "../../src-main/presentation/views/queue.ts";
  import { formatLoglik, formatWait } from "./format.ts";

  const { run }: { run: QueueEntry } = $props();
  const { done, secondsLeft, status, request, bestSoFar, mayEndEarly } = $derived(run);
  const remaining = $derived.by(() => {
    if (status !== "running") return "";
    if (request) return ", saving…";
    return secondsLeft === null
      ? ""
      : `, ${mayEndEarly ? "up to" : "about"} ${formatWait(secondsLeft)} left`;
  });
</script>

<progress aria-label="Progress of the search" value={done}></progress>
<span class="muted">
  {Math.floor(100 * done)}%{remaining}{#if bestSoFar !== null}<br /><span
      title="From brief filters, so it is rough, and can fall when a better one is run"
    >
      Best so far, roughly {formatLoglik(bestSoFar)}
    </span>{/if}
</span>

<style>
  span {
    font-variant-numeric: tabular-nums;
  }
</style>
