<script lang="ts">
  import type { Plot } from "../../src-main/presentation/figures/description.ts";
  import { legendOf } from "../../src-main/presentation/figures/style.ts";
  import { theme } from "../state/theme.svelte.ts";

  const { plots }: { plots: Plot[] } = $props();
</script>

<ul class="row wrap muted small" aria-label="Legend">
  {#each legendOf(plots, theme.palette) as { name, mark, color, opacity }, index (index)}
    <li class="row tight"><span class={mark} style:color style:opacity></span>{name}</li>
  {/each}
</ul>

<style>
  ul {
    gap: 2px 14px;
  }
  span {
    width: 16px;
    height: 2px;
    background: currentColor;
  }
  .dashed {
    background: repeating-linear-gradient(90deg, currentColor 0 4px, transparent 0 6px);
  }
  .band {
    height: 10px;
  }
  .points,
  .cloud,
  .rug {
    width: 8px;
    height: 8px;
  }
  .points,
  .cloud {
    border-radius: 50%;
  }
  .rug {
    clip-path: polygon(50% 0, 100% 100%, 0 100%);
  }
</style>
