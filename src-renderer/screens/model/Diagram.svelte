<script lang="ts">
  import type { Model } from "../../../src-main/input/language/model.ts";
  import { BOX_HEIGHT, drawFlows, LINE } from "./diagram.ts";

  const { model }: { model: Model } = $props();
  const drawing = $derived(drawFlows(model));
</script>

{#if drawing}
  {@const { view, boxes, arrows, descriptions } = drawing}
  <section class="card" aria-label="Diagram">
    <svg
      role="img"
      aria-label="Flows: {descriptions.join('; ')}"
      viewBox="{view.x} {view.y} {view.width} {view.height}"
      width={view.width}
    >
      <title>{descriptions.join("\n")}</title>
      <marker
        id="arrowhead"
        viewBox="0 0 8 8"
        refX="8"
        refY="4"
        markerWidth="6"
        markerHeight="6"
        orient="auto"
      >
        <path d="M0 0 8 4 0 8z" />
      </marker>
      {#each arrows as { points, label, lines }, index (index)}
        <polyline
          points={points.map(({ x, y }) => `${x},${y}`).join(" ")}
          marker-end="url(#arrowhead)"
        />
        {#each lines as line, row (row)}
          <text class="rate" x={label.x} y={label.y + row * LINE}>{line}</text>
        {/each}
      {/each}
      {#each boxes as { name, x, y, width } (name)}
        <rect x={x - width / 2} y={y - BOX_HEIGHT / 2} {width} height={BOX_HEIGHT} rx="6" />
        <text class="name" {x} {y}>{name}</text>
      {/each}
    </svg>
  </section>
{/if}

<style>
  svg {
    display: block;
    max-width: 100%;
    margin: 0 auto;
  }
  rect {
    fill: var(--accent-wash);
    stroke: var(--accent);
    stroke-width: 1.25;
  }
  polyline {
    fill: none;
    stroke: var(--muted);
    stroke-linejoin: round;
    stroke-width: 1.25;
  }
  path,
  .rate {
    fill: var(--muted);
  }
  text {
    dominant-baseline: central;
    text-anchor: middle;
  }
  .rate {
    font: 10.5px var(--mono);
    font-variant-ligatures: none;
    paint-order: stroke;
    stroke: var(--surface);
    stroke-width: 3;
  }
  .name {
    fill: var(--ink);
    font-size: 14px;
    font-weight: 600;
  }
</style>
