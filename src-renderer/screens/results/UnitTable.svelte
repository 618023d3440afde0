<script lang="ts">
  import ArrowDown from "@lucide/svelte/icons/arrow-down";
  import ArrowUp from "@lucide/svelte/icons/arrow-up";
  import type { Uncertain } from "../../../src-main/runs/errors/report.ts";
  import type { Column, UnitEstimate } from "../../../src-main/presentation/views/results.ts";
  import { formatEnds, formatLoglik, formatValue } from "../../components/format.ts";
  import Pager from "../../components/Pager.svelte";
  import { Paging } from "../../state/paging.svelte.ts";

  interface Field {
    heading: string;
    label?: string;
    valueOf: (estimate: UnitEstimate) => number | null;
    format: (value: number | null) => string;
  }

  interface Props {
    columns: Column[];
    estimates: UnitEstimate[];
    intervals: Uncertain[];
    reasons: string[];
  }

  const { columns, estimates, intervals, reasons }: Props = $props();
  const intervalsByUnit = $derived(Map.groupBy(intervals, ({ unit }) => unit));
  const intervalOf = (unit: string, name: string): Uncertain | undefined =>
    intervalsByUnit.get(unit)?.find(({ parameter }) => parameter === name);

  const fields = $derived<Field[]>([
    { heading: "Log-likelihood", valueOf: ({ loglik }) => loglik, format: formatLoglik },
    {
      heading: "s.e.",
      label: "Monte Carlo standard error",
      valueOf: ({ se }) => se,
      format: formatLoglik,
    },
    ...columns.flatMap(({ name, label, isShared }, index): Field[] =>
      isShared
        ? []
        : [
            {
              heading: name,
              label,
              valueOf: ({ unit, values }) => intervalOf(unit, name)?.estimate ?? values[index],
              format: formatValue,
            },
          ],
    ),
  ]);

  /** With no field, the units keep the panel's order. */
  let order = $state<{ field?: number; sign: number }>({ sign: 1 });
  const sorted = $derived.by(() => {
    if (order.field === undefined) return order.sign > 0 ? estimates : estimates.toReversed();
    const { valueOf } = fields[order.field];
    return estimates.toSorted((a, b) => order.sign * ((valueOf(a) ?? 0) - (valueOf(b) ?? 0)));
  });
  const paging = new Paging(
    () => sorted,
    25,
    ({ unit }) => unit,
  );
</script>

{#snippet heading(text: string, field?: number, label?: string)}
  {@const Arrow = order.sign > 0 ? ArrowUp : ArrowDown}
  {@const isSorted = order.field === field}
  <th
    class={{ number: field !== undefined }}
    aria-sort={isSorted ? (order.sign > 0 ? "ascending" : "descending") : undefined}
  >
    <button title={label} onclick={() => (order = { field, sign: isSorted ? -order.sign : 1 })}>
      {text}{#if isSorted}<Arrow size={12} />{/if}
    </button>
  </th>
{/snippet}

<section class="card stack tight" aria-label="Units">
  <div class="row">
    <h2 class="grow">Each unit's log-likelihood{fields.length > 2 ? " and estimates" : ""}</h2>
    <Pager {paging} />
  </div>
  <div class="scrolls">
    <table class={{ dense: fields.length > 10, stacked: fields.length > 5 }}>
      <thead>
        <tr>
          {@render heading("Unit")}
          {#each fields as field, index (index)}
            {@render heading(field.heading, index, field.label)}
          {/each}
        </tr>
      </thead>
      <tbody>
        {#each paging.shown as estimate (estimate.unit)}
          <tr>
            <th scope="row" class="clip" title={estimate.unit}>{estimate.unit}</th>
            {#each fields as { heading: name, valueOf, format }, index (index)}
              {@const interval = intervalOf(estimate.unit, name)}
              <td class="number">
                {format(valueOf(estimate))}
                {#if interval}
                  <span
                    class="muted small"
                    title={interval.reason ??
                      interval.caution ??
                      `95% interval${interval.se === null ? "" : `; standard error ${interval.se.toPrecision(2)}`}`}
                  >
                    ({formatEnds(interval, reasons)})
                  </span>
                {/if}
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
</section>

<style>
  table {
    width: auto;
    min-width: 50%;
  }
  .dense {
    width: 100%;
    font-size: 12px;
  }
  .dense :is(th, td) {
    padding-inline: 5px;
  }
  .stacked span {
    display: block;
  }
  tbody th {
    max-width: 220px;
  }
  tbody tr:hover {
    background: var(--page);
  }
  thead th {
    padding-block: 2px;
  }
  button {
    gap: 3px;
    min-height: 24px;
    padding: 0;
    border: 0;
    font-weight: inherit;
  }
</style>
