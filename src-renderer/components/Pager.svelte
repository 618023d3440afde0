<!-- @component Shows nothing for a list that fits on one page. -->
<script lang="ts" generics="Item">
  import ChevronLeft from "@lucide/svelte/icons/chevron-left";
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import type { Paging } from "../state/paging.svelte.ts";
  import { formatCount } from "./format.ts";

  const { paging, noun = "unit" }: { paging: Paging<Item>; noun?: string } = $props();
  const before = $derived(paging.page * paging.size);
  const after = $derived(before + paging.shown.length);
  const range = $derived(
    formatCount(before + 1) + (paging.shown.length > 1 ? `–${formatCount(after)}` : ""),
  );
</script>

{#if paging.total > paging.size || paging.search}
  <div class="row">
    <input
      type="search"
      placeholder="Find a {noun}"
      aria-label="Find a {noun}"
      value={paging.search}
      oninput={({ currentTarget }) => paging.find(currentTarget.value)}
    />
    <span class="muted small" aria-live="polite">
      {#if paging.matches.length > 0}
        {range} of {formatCount(paging.matches.length)}
      {:else}
        No {noun} matches
      {/if}
    </span>
    <span>
      <button
        class="icon"
        aria-label="Previous {noun}s"
        disabled={paging.page === 0}
        onclick={() => paging.turnTo(paging.page - 1)}
      >
        <ChevronLeft size={16} />
      </button><button
        class="icon"
        aria-label="Next {noun}s"
        disabled={after >= paging.matches.length}
        onclick={() => paging.turnTo(paging.page + 1)}
      >
        <ChevronRight size={16} />
      </button>
    </span>
  </div>
{/if}

<style>
  input {
    width: 120px;
  }
  span {
    display: flex;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
</style>
