<!-- @component How a search went, and the ways to take it further. -->
<script lang="ts">
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import Traces from "../../charts/Traces.svelte";
  import FollowUps from "../history/FollowUps.svelte";
  import Underway from "../queue/Underway.svelte";
  import RankedStarts from "./RankedStarts.svelte";

  interface Props {
    entry: HistoryEntry;
    detail: RunDetail;
    start?: number;
    onchoose: (start: number) => void;
  }

  const { entry, detail, start, onchoose }: Props = $props();
</script>

<Underway run={entry.id} />
{#if entry.status === "finished"}<div class="row wrap"><FollowUps run={entry} /></div>{/if}
{#if entry.kind === "fit"}
  <div class="card stack">
    <Traces
      run={entry.id}
      {detail}
      status={entry.status}
      highlighted={start === 0 ? detail.starts[0].start : start}
    />
  </div>
{/if}
{#if start !== undefined}<RankedStarts {detail} {start} {onchoose} />{/if}
