<!-- @component A specific parameter's estimate and interval in each unit. -->
<script lang="ts">
  import { untrack } from "svelte";
  import { forestHeight, forestPlot } from "../../../src-main/presentation/figures/forest.ts";
  import type { UncertaintyView } from "../../../src-main/presentation/views/uncertainty.ts";
  import Figure from "../../charts/Figure.svelte";
  import Legend from "../../charts/Legend.svelte";
  import Choose from "../../components/Choose.svelte";

  const { view, names }: { view: UncertaintyView; names: string[] } = $props();
  let parameter = $state(untrack(() => names[0]));
  /** A number is a place among the covariates. */
  let order = $state<"panel" | "estimate" | number>("estimate");
  const rows = $derived(view.uncertainty.filter((row) => row.parameter === parameter));
  const plot = $derived(
    forestPlot(rows, typeof order === "number" ? view.covariates[order] : order),
  );
</script>

<section class="card stack tight" aria-label="Units compared">
  <div class="row wrap">
    <h2 class="grow"><code>{parameter}</code> across units</h2>
    <Choose label="Parameter" options={names} bind:value={parameter} />
    <select aria-label="Arrangement" bind:value={order}>
      <option value="estimate">Sorted by estimate</option>
      <option value="panel">In the data's order</option>
      {#each view.covariates as { name }, index (name)}<option value={index}>
          Against {name}
        </option>{/each}
    </select>
  </div>
  {#key [parameter, order].join()}
    <Figure height={typeof order === "number" ? 320 : forestHeight(rows.length) + 45} {plot} />
  {/key}
  <Legend plots={[plot]} />
</section>
