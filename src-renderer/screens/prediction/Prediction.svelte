<!-- @component A forecast, hidden states or a backtest. -->
<script lang="ts">
  import { predictionPlot } from "../../../src-main/presentation/figures/prediction.ts";
  import { runName } from "../../../src-main/common/wording.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import type { PredictionView } from "../../../src-main/presentation/views/prediction.ts";
  import Figure from "../../charts/Figure.svelte";
  import Legend from "../../charts/Legend.svelte";
  import Choose from "../../components/Choose.svelte";
  import Pager from "../../components/Pager.svelte";
  import Problems from "../../components/Problems.svelte";
  import Prose from "../../components/Prose.svelte";
  import WordedTable from "../../components/WordedTable.svelte";
  import { Paging } from "../../state/paging.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Underway from "../queue/Underway.svelte";
  import HubExport from "./HubExport.svelte";

  const { entry }: { entry: HistoryEntry } = $props();
  const { project } = useWorkspace();
  let name = $state<string>();
  let isLog = $state(false);
  const asked = $derived(
    ["finished", "failed"].includes(entry.status) ? { project, run: entry.id, name } : undefined,
  );
  const listed = new Query("outlook", () => asked && { ...asked, units: [] });
  const paging = new Paging(
    () => listed.value?.units ?? [],
    4,
    (unit) => unit ?? "all units",
  );
  const query = new Query(
    "outlook",
    () => asked && listed.value && { ...asked, units: paging.shown },
  );
  const view = $derived(query.value);
</script>

{#snippet figure({ caption, charts }: PredictionView["figures"][number], mayBeLog: boolean)}
  {@const plots = charts.map(predictionPlot)}
  <div class="row wrap">
    <p class="grow muted">{caption}</p>
    <Legend {plots} />
  </div>
  <div class="charts" style:--column="400px">
    {#each plots as plot, index (index)}
      <Figure
        height={mayBeLog ? 190 : 130}
        plot={isLog && mayBeLog ? { ...plot, y: { ...plot.y, scale: "symlog" } } : plot}
      >
        <span class="clip">{plot.title}</span>
      </Figure>
    {/each}
  </div>
{/snippet}

<section class="card stack" aria-label={entry.size}>
  <div class="row wrap">
    <div class="grow">
      <h2>{entry.size}</h2>
      <p class="muted small">{runName(entry)}, {entry.origin}</p>
    </div>
    {#if view}
      <Choose
        label="Show"
        options={view.series}
        meanings={view.labels}
        bind:value={() => name ?? view.name, (other) => (name = other)}
      />
      <label class="row tight small muted">
        <input type="checkbox" bind:checked={isLog} />Log scale
      </label>
      <Pager {paging} />
    {/if}
  </div>
  <Underway run={entry.id} />
  {#if entry.status === "cancelled"}<p class="muted">It was cancelled, and has no result.</p>{/if}
  <Problems problems={[...listed.problems, ...query.problems, ...(view?.problems ?? [])]} />
  {#if view}
    <p><Prose text={[...view.basis, view.notes[0]].join(" ")} /></p>
    {#each view.figures.slice(0, 1) as one (one.name)}{@render figure(one, true)}{/each}
    {#if view.byDate?.rows.length}<WordedTable {...view.byDate} />{/if}
    {#each view.tables.filter(({ rows }) => rows.length > 0) as table (table.caption)}
      <WordedTable {...table} />
    {/each}
    {#each view.figures.slice(1) as one (one.name)}{@render figure(one, false)}{/each}
    <div class="stack tight">
      {#each view.notes.slice(1) as text (text)}<p class="muted small"><Prose {text} /></p>{/each}
    </div>
    {#if view.suitsHubs}<HubExport run={entry.id} series={view.name} />{/if}
  {/if}
</section>
