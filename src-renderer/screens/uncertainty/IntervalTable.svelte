<!-- @component The derived values of an estimate, with their intervals. -->
<script lang="ts">
  import type { Uncertain } from "../../../src-main/results/uncertainty.ts";
  import type { Column } from "../../../src-main/views/results.ts";
  import { formatEnds, formatValue } from "../../components/format.ts";
  import Pager from "../../components/Pager.svelte";
  import { Paging } from "../../state/paging.svelte.ts";

  /** With no `notes`, no intervals are shown. */
  const { rows, columns, notes }: { rows: Uncertain[]; columns: Column[]; notes?: string[] } =
    $props();
  const paging = new Paging(
    () => rows,
    16,
    ({ parameter, unit }) => `${parameter} ${unit ?? ""}`,
  );
</script>

<section class="card stack tight" aria-label="Derived values">
  <div class="row">
    <h2 class="grow">Derived values</h2>
    <Pager {paging} />
  </div>
  <table>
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
            <td class="number muted">{row.se?.toPrecision(2) ?? "–"}</td>
            <td class="number" title={row.reason ?? row.caution}>{formatEnds(row, notes)}</td>
          {/if}
        </tr>
      {/each}
    </tbody>
  </table>
</section>

<style>
  tbody th {
    width: 100%;
    max-width: 0;
  }
  code,
  .estimate {
    font-weight: 600;
  }
</style>
