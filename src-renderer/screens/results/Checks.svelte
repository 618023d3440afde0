<!-- @component How the particle filter fares at an estimate. -->
<script lang="ts">
  import { untrack } from "svelte";
  import {
    filterPlot,
    MEASURES,
    statePlots,
  } from "../../../src-main/presentation/figures/filter.ts";
  import { countOf, formatNumber } from "../../../src-main/common/wording.ts";
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import Figure from "../../charts/Figure.svelte";
  import Choose from "../../components/Choose.svelte";
  import { formatLoglik } from "../../components/format.ts";
  import Problems from "../../components/Problems.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Depletion from "./Depletion.svelte";

  const MEANINGS = [
    ["loglik", "A dip is an observation that the model did not expect."],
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
      <h2>The worst-fitting observations</h2>
      <table>
        <thead>
          <tr>
            <th>Unit</th><th>Time</th><th class="number">Observed</th><th class="number">
              Log-likelihood
            </th><th class="number" title="Effective sample size">ESS</th>
          </tr>
        </thead>
        <tbody>
          {#each check.worst as misfit, index (index)}
            {@const observed = misfit.observed
              .map((value) => (value === null ? "–" : formatNumber(value)))
              .join(", ")}
            <tr>
              <th scope="row" class="clip">
                <button class="quiet" onclick={() => (unit = misfit.unit)}>{misfit.unit}</button>
              </th>
              <td>{misfit.date ?? formatNumber(misfit.time)}</td>
              <td class="number clip observed" title={observed}>{observed}</td>
              <td class="number">{formatLoglik(misfit.loglik)}</td>
              <td class="number">{misfit.ess.toFixed(0)}</td>
            </tr>
          {/each}
        </tbody>
      </table>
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
  .observed {
    max-width: 180px;
  }
  tbody th {
    max-width: 160px;
    padding: 0 2px;
  }
</style>
