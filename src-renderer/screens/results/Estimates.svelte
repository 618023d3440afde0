<script lang="ts">
  import type { RunDetail } from "../../../src-main/views/results.ts";
  import { formatValue } from "../../components/format.ts";
  import Problems from "../../components/Problems.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import RankedStarts from "./RankedStarts.svelte";
  import UnitTable from "./UnitTable.svelte";

  const {
    run,
    detail,
    start,
    onchoose,
  }: { run: number; detail: RunDetail; start: number; onchoose: (start: number) => void } =
    $props();
  const { project } = useWorkspace();
  // Any unit has the shared values.
  const ofStarts = new Query("estimatesInUnit", () => ({ project, run, unit: detail.units[0] }));
  const ofUnits = new Query("estimatesOfStart", () => ({ project, run, start }));
  const chosen = $derived(ofStarts.value?.find((estimate) => estimate.start === start));
  const shared = $derived(detail.columns.filter(({ isShared }) => isShared));
  const kept = $derived(
    new Set(detail.starts.filter(({ kind }) => kind !== "dropped").map((entry) => entry.start)),
  );

  function spread(column: number): string {
    const starts = ofStarts.value?.filter((estimate) => kept.has(estimate.start)) ?? [];
    const values = starts.map((estimate) => estimate.values[column]).sort((a, b) => a - b);
    return values.length > 1 ? `${formatValue(values[0])} to ${formatValue(values.at(-1))}` : "";
  }
</script>

<Problems problems={[...ofStarts.problems, ...ofUnits.problems]} />
<div class="columns" style:--column="420px">
  <RankedStarts {detail} {start} {onchoose} />
  {#if shared.length > 0}
    <section class="card stack tight" aria-label="Shared estimates">
      <h2>Shared estimates</h2>
      <table>
        <thead>
          <tr>
            <th>Parameter</th><th class="number">Estimate</th><th class="number">
              Over {kept.size < detail.starts.length ? "the kept" : "all"} starts
            </th>
          </tr>
        </thead>
        <tbody>
          {#each shared as { name, label }, column (name)}
            <tr>
              <th scope="row" class="clip" title={label}>
                <code>{name}</code> <span class="muted">{label}</span>
              </th>
              <td class="number estimate">{formatValue(chosen?.values[column])}</td>
              <td class="number muted">{spread(column)}</td>
            </tr>
          {/each}
        </tbody>
      </table>
      <p class="muted small">
        {#if detail.timeUnit}Rates are per {detail.timeUnit}.{/if} The range shows how well the starts
        agree. It is not a confidence interval.
      </p>
    </section>
  {/if}
</div>
{#if ofUnits.value}<UnitTable columns={detail.columns} estimates={ofUnits.value} />{/if}

<style>
  tbody th {
    width: 100%;
    max-width: 0;
  }
  code,
  .estimate {
    font-weight: 600;
  }
  p {
    margin-top: auto;
  }
</style>
