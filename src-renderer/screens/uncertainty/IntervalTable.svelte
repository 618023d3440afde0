<!-- @component Some numbers of an estimate, with their intervals. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import type { Parameter } from "../../../src-main/input/analysis/analysis.ts";
  import type { Uncertain } from "../../../src-main/runs/errors/report.ts";
  import type { Column } from "../../../src-main/presentation/views/results.ts";
  import { formatEnds, formatError, formatValue } from "../../components/format.ts";
  import Pager from "../../components/Pager.svelte";
  import { Paging } from "../../state/paging.svelte.ts";

  interface Props {
    title: string;
    rows: Uncertain[];
    columns: Column[];
    /** With none, no intervals are shown. */
    notes?: string[];
    /** The run's. They give the scale of each standard error. */
    parameters?: Parameter[];
    size?: number;
    children?: Snippet;
  }

  const { title, rows, columns, notes, parameters = [], size = 16, children }: Props = $props();
  const paging = new Paging(
    () => rows,
    () => size,
    ({ parameter, unit }) => `${parameter} ${unit ?? ""}`,
  );
</script>

<section class="card stack tight" aria-label={title}>
  <div class="row">
    <h2 class="grow">{title}</h2>
    <Pager {paging} />
  </div>
  <table class="estimates">
    <thead>
      <tr>
        <th>Value</th><th class="number">Estimate</th>
        {#if notes}<th class="number">s.e.</th><th class="number">95% interval</th>{/if}
      </tr>
    </thead>
    <tbody>
      {#each paging.shown as row, index (index)}
        {@const label = row.unit ?? columns.find(({ name }) => name === row.parameter)?.label}
        <tr>
          <th scope="row" class="clip" title={label}>
            <code>{row.parameter}</code> <span class="muted">{label}</span>
          </th>
          <td class="number estimate">{formatValue(row.estimate)}</td>
          {#if notes}
            <td class="number muted">{formatError(row, parameters)}</td>
            <td class="number" title={row.reason ?? row.caution}>{formatEnds(row, notes)}</td>
          {/if}
        </tr>
      {/each}
    </tbody>
  </table>
  {@render children?.()}
</section>
