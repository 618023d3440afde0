<!-- @component A run beside others on the same data, and beside the baselines. -->
<script lang="ts">
  import { SvelteSet } from "svelte/reactivity";
  import { searchesPlot } from "../../../src-main/presentation/figures/searches.ts";
  import { runName } from "../../../src-main/common/wording.ts";
  import Figure from "../../charts/Figure.svelte";
  import Legend from "../../charts/Legend.svelte";
  import { formatCount, formatLoglik } from "../../components/format.ts";
  import Pager from "../../components/Pager.svelte";
  import Problems from "../../components/Problems.svelte";
  import { Paging } from "../../state/paging.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const { run }: { run: number } = $props();
  const { project, history } = useWorkspace();
  const others = $derived(
    (history.value ?? []).filter(
      ({ id, holds, measures, loglik, status }) =>
        id !== run && !holds && !measures && loglik !== null && status === "finished",
    ),
  );
  const chosen = new SvelteSet<number>();
  const query = new Query("compareRuns", () => ({ project, runs: [run, ...chosen] }));
  const comparison = $derived(query.problems.length === 0 ? query.value : undefined);
  const models = $derived(comparison?.models ?? []);
  const own = $derived(models.find((model) => model.run === run));
  const rivals = $derived(models.filter((model) => model !== own));
  const paging = new Paging(
    () => [...(comparison?.units.entries() ?? [])],
    12,
    ([, name]) => name,
  );
  const plot = $derived(searchesPlot(models));

  function difference(theirs: number | null, ours: number | null | undefined): string {
    return theirs === null || typeof ours !== "number"
      ? "–"
      : `${theirs > ours ? "+" : ""}${formatLoglik(theirs - ours)}`;
  }
</script>

{#snippet head(names: string, numbers: string[])}
  <thead>
    <tr>
      <th>{names}</th>
      {#each numbers as heading, index (index)}<th class="number">{heading}</th>{/each}
    </tr>
  </thead>
{/snippet}

<section class="card stack tight" aria-label="Ranking">
  <div class="row wrap spaced">
    <h2>Ranked by AIC</h2>
    {#if others.length > 0}<span class="muted">Compare with</span>{/if}
    {#each others as other (other.id)}
      <label class="row" title={other.size}>
        <input
          type="checkbox"
          checked={chosen.has(other.id)}
          onchange={() => chosen.delete(other.id) || chosen.add(other.id)}
        />{runName(other)}
      </label>
    {/each}
  </div>
  <Problems problems={[...query.problems, ...(comparison?.problems ?? [])]} />
  {#if comparison}
    <table>
      {@render head("Model", ["Log-likelihood", "s.e.", "Parameters", "AIC", "Above best"])}
      <tbody>
        {#each models as model, index (index)}
          <tr>
            <th scope="row">
              {model.name} <span class="badge">{model.method?.toUpperCase() ?? "baseline"}</span>
            </th>
            <td class="number">{formatLoglik(model.loglik)}</td>
            <td class="number">{formatLoglik(model.se)}</td>
            <td class="number">{formatCount(model.parameters)}</td>
            <td class="number">{formatLoglik(model.aic)}</td>
            <td class="number">{formatLoglik(model.delta_aic)}</td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:else if query.isLoading}
    <p class="muted" role="status">Fitting the baselines…</p>
  {/if}
</section>
{#if own}
  <section class="card stack tight" aria-label="By unit">
    <div class="row">
      <h2>By unit</h2>
      <span class="grow muted">
        The log-likelihood of {own.name}, and how far each other lies above it
      </span>
      <Pager {paging} />
    </div>
    <div class="scrolls">
      <table>
        {@render head("Unit", [own.name, ...rivals.map(({ name }) => name)])}
        <tbody>
          {#each paging.shown as [u, unit] (u)}
            <tr>
              <th scope="row">{unit}</th>
              <td class="number">{formatLoglik(own.by_unit[u])}</td>
              {#each rivals as { by_unit }, index (index)}<td class="number">
                  {difference(by_unit[u], own.by_unit[u])}
                </td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
  </section>
{/if}
{#if plot.layers.length > 1}
  <section class="card stack tight" aria-label="Searches">
    <div class="row">
      <h2 class="grow">Each run's best start, while searching</h2>
      <Legend plots={[plot]} />
    </div>
    <Figure height={220} {plot} />
  </section>
{/if}
