<!-- @component The intervals that came with a fit. -->
<script lang="ts">
  import { hasIntervals, notesOn } from "../../../src-main/methods/errors/reasons.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import Problems from "../../components/Problems.svelte";
  import { Errors } from "./errors.svelte.ts";
  import IntervalTable from "./IntervalTable.svelte";
  import Measure from "./Measure.svelte";
  import Notes from "./Notes.svelte";

  const { entry, detail }: { entry: HistoryEntry; detail: RunDetail } = $props();
  const errors = new Errors(() => entry);
  const view = $derived(errors.query.value);
</script>

<Problems problems={errors.query.problems} />
{#if view}
  {@const rows = view.uncertainty}
  {#if view.isWorthMeasuring}<Measure run={entry.id} {rows} measurers={errors.measurers} />{/if}
  {#if hasIntervals(rows)}
    <IntervalTable
      title="Approximate intervals"
      rows={rows.toSorted((a, b) => Number(a.unit !== null) - Number(b.unit !== null))}
      columns={[...detail.columns, ...detail.derived]}
      notes={notesOn(rows)}
      parameters={detail.settings.parameters}
      size={6}
    >
      {#if view.bias}<p class="small">{view.bias.note}</p>{/if}
      <Notes {view} />
    </IntervalTable>
  {:else}
    <Notes {view} />
  {/if}
{/if}
