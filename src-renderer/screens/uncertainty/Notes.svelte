<!-- @component What is to be said under a run's approximate intervals, or in their place. -->
<script lang="ts">
  import {
    explainNoIntervals,
    notesOn,
    describeIntervals,
    hasIntervals,
  } from "../../../src-main/methods/errors/reasons.ts";
  import type { UncertaintyView } from "../../../src-main/presentation/views/uncertainty.ts";
  import Prose from "../../components/Prose.svelte";

  const { view }: { view: UncertaintyView } = $props();
  const rows = $derived(view.uncertainty);
</script>

{#if hasIntervals(rows)}
  <p class="muted small">{describeIntervals(rows)}</p>
  {#each notesOn(rows) as reason, index (reason)}
    <p class="muted small">Note {index + 1}. {reason}</p>
  {/each}
{:else if !view.isWorthMeasuring && notesOn(rows).length > 0}
  <p class="muted small"><Prose text={explainNoIntervals(rows)} /></p>
{/if}
