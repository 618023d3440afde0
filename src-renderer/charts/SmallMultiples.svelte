<script lang="ts">
  import type { Snippet } from "svelte";
  import { type Look, seriesPlots } from "../../src-main/presentation/figures/series.ts";
  import type { SeriesSet, UnitSeries } from "../../src-main/presentation/views/series.ts";
  import { formatCount } from "../components/format.ts";
  import Figure from "./Figure.svelte";
  import Legend from "./Legend.svelte";

  /** Bands that reach so many times the highest observation would flatten the data on a plain scale. */
  const DWARFING = 10;

  interface Props extends Omit<Look, "isLog"> {
    set: SeriesSet;
    height?: number;
    /** The least that a chart may have. */
    width?: string;
    /** In place of a unit's plain name. */
    title?: Snippet<[unit: string]>;
  }

  const { set, height, width, title, covariate, showsPath }: Props = $props();
  let isLog = $state(false);
  let hasChosen = false;

  function isDwarfed({ values, quantiles = [] }: UnitSeries): boolean {
    const highest = values.reduce((most: number, value) => Math.max(most, value ?? 0), 0);
    return highest > 0 && quantiles.flat().some((value) => value > DWARFING * highest);
  }

  // It does not change back by itself, which would make the charts jump under a slider.
  $effect(() => {
    if (!hasChosen && set.series.filter(isDwarfed).length > set.series.length / 2) {
      isLog = true;
    }
  });
  const plots = $derived(seriesPlots(set, { isLog, covariate, showsPath }));
</script>

<div class="row">
  <div class="grow"><Legend {plots} /></div>
  <label class="row tight small muted">
    <input type="checkbox" bind:checked={isLog} onchange={() => (hasChosen = true)} />Log scale
  </label>
</div>
<div class="charts" style:--column={width}>
  {#each set.series as series, index (index)}
    <Figure {height} plot={plots[index]}>
      {#if title}{@render title(series.unit)}{:else}<span class="clip">{series.unit}</span>{/if}
      {#if series.missing > 0}<span class="badge">{formatCount(series.missing)} missing</span>{/if}
    </Figure>
  {/each}
</div>
