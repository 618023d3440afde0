<script lang="ts">
  import type { Snippet } from "svelte";

  interface Props {
    label: string;
    tabs: string[];
    current: string;
    onchoose: (tab: string) => void;
    /** For a row under another. */
    isMinor?: boolean;
    /** At the far end of the row of tabs. */
    actions?: Snippet;
    children: Snippet;
  }

  const { label, tabs, current, onchoose, isMinor, actions, children }: Props = $props();
  const id = $props.id();

  function move(event: KeyboardEvent, index: number): void {
    const targets: Partial<Record<string, number>> = {
      ArrowLeft: index - 1,
      ArrowRight: index + 1,
      Home: 0,
      End: -1,
    };
    const target = targets[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const next = (target + tabs.length) % tabs.length;
    onchoose(tabs[next]);
    document.getElementById(`${id}-${next}`)?.focus();
  }
</script>

<div class={["row bar", { minor: isMinor }]}>
  <div role="tablist" aria-label={label} class="grow">
    {#each tabs as tab, index (tab)}
      <button
        role="tab"
        id="{id}-{index}"
        aria-selected={tab === current}
        aria-controls="{id}-panel"
        tabindex={tab === current ? 0 : -1}
        onclick={() => onchoose(tab)}
        onkeydown={(event) => move(event, index)}
      >
        <span class="clip">{tab}</span>
      </button>
    {/each}
  </div>
  {@render actions?.()}
</div>
<div role="tabpanel" id="{id}-panel" aria-labelledby="{id}-{tabs.indexOf(current)}" class="stack">
  {@render children()}
</div>

<style>
  .bar {
    margin-bottom: 12px;
    border-bottom: 1px solid var(--line);
  }
  [role="tablist"] {
    display: flex;
    gap: 20px;
  }
  button[role="tab"],
  button[role="tab"]:hover {
    min-width: 0;
    min-height: 36px;
    margin-bottom: -1px;
    padding: 0;
    border-width: 0 0 2px;
    border-color: transparent;
    border-radius: 0;
    background: none;
    color: var(--muted);
  }
  button[role="tab"]:is(:hover, [aria-selected="true"]) {
    color: var(--ink);
  }
  button[role="tab"][aria-selected="true"] {
    border-color: var(--accent);
  }
  .minor {
    min-height: 32px;
    border-bottom: 0;
  }
  .minor [role="tablist"] {
    gap: 4px;
  }
  .minor button[role="tab"] {
    min-height: 28px;
    margin: 0;
    padding: 0 12px;
    border: 1px solid transparent;
    border-radius: 14px;
  }
  .minor button[role="tab"][aria-selected="true"] {
    border-color: var(--accent);
  }
</style>
