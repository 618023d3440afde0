<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import { formatMoment } from "../../components/format.ts";
  import { call, type Output } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { openFile } from "../../state/projects.ts";

  const { recent, onchange }: { recent: Output<"home">["recent"]; onchange: () => void } = $props();
</script>

<ul aria-label="Recent projects">
  {#each recent as { path, title, opened, isThere, isRunning } (path)}
    <li class="row">
      <button
        class="open grow"
        title={path}
        disabled={!isThere}
        onclick={() => act(() => openFile(path))}
      >
        <span class="row">
          <span class="clip">{title || "Untitled"}</span>
          {#if isRunning}<span class="badge accent">Running</span>{/if}
        </span>
        <span class="row muted small">
          <span class="clip grow">{path.split(/[\\/]/).at(-1)}</span>
          {isThere ? formatMoment(opened) : "Moved or deleted"}
        </span>
      </button>
      <button
        class="icon"
        aria-label="Remove {title} from this list"
        title="Remove from this list"
        onclick={() => act(() => call("forgetProject", { path }).then(onchange))}
      >
        <X size={14} />
      </button>
    </li>
  {:else}
    <li class="muted">
      Projects that you open will be listed here. New to Panelfit? Try the small outbreak first.
    </li>
  {/each}
</ul>

<style>
  li {
    gap: 0;
  }
  .open {
    flex-direction: column;
    align-items: stretch;
    gap: 0;
    margin-left: -8px;
    padding: 6px 8px;
    border: 0;
    background: none;
    text-align: left;
  }
</style>
