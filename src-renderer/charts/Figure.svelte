<script lang="ts">
  import { Chart } from "chart.js";
  import { onDestroy, type Snippet } from "svelte";
  import type { Plot } from "../../src-main/presentation/figures/description.ts";
  import { act } from "../state/notices.svelte.ts";
  import { theme } from "../state/theme.svelte.ts";
  import { configure, type LineChart } from "./configure.ts";
  import { saveChart } from "./save.ts";

  interface Props {
    plot: Plot;
    height?: number;
    children?: Snippet;
  }

  const { plot, height = 140, children }: Props = $props();
  const description = $derived(plot.description ?? plot.title);
  let canvas: HTMLCanvasElement;
  let chart: LineChart | undefined;

  $effect(() => {
    const config = configure(plot, theme.palette);
    // A task for each chart lets clicks and keys through while a page of them is drawn.
    const timer = setTimeout(() => {
      if (chart) Object.assign(chart, { data: config.data, options: config.options }).update();
      else chart = new Chart(canvas, config);
    });
    return () => clearTimeout(timer);
  });

  onDestroy(() => chart?.destroy());
</script>

<figure>
  {#if children}<figcaption class="row tight">{@render children()}</figcaption>{/if}
  <div role="img" aria-label={description} style:height="{height}px">
    <canvas bind:this={canvas}></canvas>
  </div>
  <span class="row tight save">
    {#each ["png", "svg"] as const as format (format)}
      <button
        aria-label="Save as {format.toUpperCase()}: {description}"
        data-format={format.toUpperCase()}
        onclick={() => act(() => saveChart(plot, description, format))}
      ></button>
    {/each}
  </span>
</figure>

<style>
  figure {
    position: relative;
    min-width: 0;
  }
  .save {
    position: absolute;
    right: 0;
    bottom: -6px;
    opacity: 0;
  }
  figure:hover .save,
  .save:focus-within {
    opacity: 1;
  }
  button {
    min-height: 24px;
    padding: 0 6px;
    font-size: 11px;
  }
  button::before {
    content: attr(data-format);
  }
  figcaption {
    margin-bottom: 4px;
    font-weight: 550;
  }
  div {
    position: relative;
  }
</style>
