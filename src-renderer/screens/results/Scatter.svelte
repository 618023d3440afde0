<!-- @component Each start's log-likelihood against each of its estimates. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { scatterPlot } from "../../../src-main/presentation/figures/scatter.ts";
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import Figure from "../../charts/Figure.svelte";
  import Legend from "../../charts/Legend.svelte";
  import ParameterCaption from "../../charts/ParameterCaption.svelte";
  import Choose from "../../components/Choose.svelte";
  import { estimateName } from "../../components/format.ts";
  import Problems from "../../components/Problems.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const MOST_STARTS = 200;

  const { run, detail, start }: { run: number; detail: RunDetail; start: number } = $props();
  const { project } = useWorkspace();
  let unit = $state(untrack(() => detail.units[0]));
  const estimates = new Query("estimatesInUnit", () => ({ project, run, unit }));
  const hasSpecific = $derived(detail.columns.some(({ isShared }) => !isShared));

  const plots = $derived.by(() => {
    const byStart = new Map(estimates.value?.map((estimate) => [estimate.start, estimate]));
    const drawn = [detail.combined ?? [], detail.starts.slice(0, MOST_STARTS)].flat();
    return detail.columns.map((column, index) =>
      scatterPlot(
        column,
        drawn.flatMap((ranked) => {
          const inUnit = byStart.get(ranked.start);
          if (!inUnit) return [];
          const { loglik, se } = column.isShared ? ranked : inUnit;
          const value = inUnit.values[index];
          const isChosen = ranked.start === start;
          return { name: estimateName(ranked.start), isChosen, value, loglik, se };
        }),
      ),
    );
  });
</script>

<section class="card stack" aria-label="Likelihood">
  <div class="row">
    <div class="grow"><Legend {plots} /></div>
    {#if hasSpecific}
      <Choose label="Specific parameters of" options={detail.units} bind:value={unit} />
    {/if}
  </div>
  <p class="muted small">
    Bars span two standard errors each way. Where starts with much the same log-likelihood have very
    different values, the data say little about that parameter.{detail.starts.length > MOST_STARTS
      ? ` The best ${MOST_STARTS} are drawn.`
      : ""}
  </p>
  <Problems problems={estimates.problems} />
  {#if estimates.value}
    <div class="charts">
      {#each detail.columns as column, index (column.name)}
        <Figure height={detail.columns.length > 3 ? 190 : 320} plot={plots[index]}>
          <ParameterCaption {column} unit={estimates.value[0].unit} />
        </Figure>
      {/each}
    </div>
  {/if}
</section>
