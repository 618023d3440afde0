<script lang="ts">
  import Monitor from "@lucide/svelte/icons/monitor";
  import Moon from "@lucide/svelte/icons/moon";
  import Sun from "@lucide/svelte/icons/sun";
  import { type Theme, THEMES } from "../../src-main/fronts/app/desktop.ts";
  import { call } from "../state/api.ts";
  import { act } from "../state/notices.svelte.ts";
  import { theme } from "../state/theme.svelte.ts";

  const LOOKS = {
    system: { Icon: Monitor, label: "Follow the system's theme" },
    light: { Icon: Sun, label: "Light theme" },
    dark: { Icon: Moon, label: "Dark theme" },
  };

  function choose(chosen: Theme): void {
    theme.chosen = chosen;
    act(() => call("setTheme", { theme: chosen }));
  }
</script>

<div role="group" aria-label="Theme">
  {#each THEMES as name (name)}
    {@const { Icon, label } = LOOKS[name]}
    <button
      class="icon"
      aria-label={label}
      title={label}
      aria-pressed={theme.chosen === name}
      onclick={() => choose(name)}
    >
      <Icon size={14} />
    </button>
  {/each}
</div>

<style>
  div {
    display: flex;
  }
  button.icon[aria-pressed="true"] {
    background: var(--sunken);
    color: var(--ink);
  }
</style>
