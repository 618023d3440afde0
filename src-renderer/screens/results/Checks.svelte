<!-- @component How the particle filter fares at an estimate. -->
<script lang="ts">
  import { untrack } from "svelte";
  import {
    filterPlot,
    MEASURES,
    statePlots,
  } from "../../../src-main/presentation/figures/filter.ts";
  import { countOf } from "../../../src-main/common/wording.ts";
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import Figure from "../../charts/Figure.svelte";
  import Choose from "../../components/Choose.svelte";
  import Problems from "../../components/Problems.svelte";
  import WordedTable from "../../components/WordedTable.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Depletion from "./Depletion.svelte";

  const MEANINGS = [
    ["loglik", "Large counts are lower here, even where they fit well."],
    ["ess", "Near 1, the filter rests on a single particle."],
    ["lineages", "How many of the first particles have descendants."],
  ] as const;

  const { run, detail, start }: { run: number; detail: RunDetail; start: number } = $props();
  const { project } = useWorkspace();
  let unit = $state(untrack(() => detail.units[0]));
  const query = new Query("checkFilter", () => ({ project, run, start, unit }));
  const check = $derived(query.value);
  const TOTALS = "Totals";
  let member = $state<string | undefined>(TOTALS);
</script>

<Problems problems={[...query.problems, ...(check?.problems ?? [])]} />
{#if check}
  {@const { filtered } = check}
  <section class="card stack" aria-label="Filter">
    <div class="row">
      <h2>The filter, by time</h2>
      <span class="grow muted">
        One run of {countOf(check.particles, "particle")} at the estimate
      </span>
      <Choose label="Unit" options={detail.units} bind:value={unit} />
    </div>
    {#if filtered}
      <div class="charts">
        {#each MEANINGS as [measure, meaning] (measure)}
          <div>
            <Figure plot={filterPlot(measure, filtered, check.calendar)}>
              {MEASURES[measure]}
            </Figure>
            <p class="muted small">{meaning}</p>
          </div>
        {/each}
      </div>
      {#if check.states.length > 0}
        <div class="row">
          <h2>Filtered states</h2>
          <span class="grow muted">The median, 50% and 90%, given the data up to each time</span>
          <Choose
            label="Members"
            options={[TOTALS, ...new Set(check.members.filter((own) => own !== null))]}
            bind:value={member}
          />
        </div>
        <div class="charts" style:--column="220px">
          {#each statePlots(check.states, filtered, check.calendar).filter((_, index) => (check.members[index] ?? TOTALS) === member) as plot (plot.title)}
            <Figure {plot}><code>{plot.title}</code></Figure>
          {/each}
        </div>
      {/if}
    {/if}
  </section>
  <div class="columns pair" style:--column="440px">
    <section class="card stack" aria-label="Worst fits">
      {#each check.tables as { caption, ...table } (caption)}
        <h2>{caption}</h2>
        <WordedTable {...table} onchoose={(name) => (unit = name)} />
      {:else}
        <p class="muted">No observed column has a <code>~</code>, so nothing was expected of it.</p>
      {/each}
    </section>
    {#if detail.units.length > 1 && detail.columns.some(({ isShared }) => !isShared)}
      <Depletion {run} {start} />
    {/if}
  </div>
{:else if query.isLoading}
  <p class="muted" role="status">Filtering every unit…</p>
{/if}

<style>
  .pair {
    align-items: start;
  }
</style>
