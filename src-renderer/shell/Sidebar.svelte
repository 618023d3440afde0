<script lang="ts">
  import ChartLine from "@lucide/svelte/icons/chart-line";
  import Check from "@lucide/svelte/icons/check";
  import ChevronLeft from "@lucide/svelte/icons/chevron-left";
  import Clock from "@lucide/svelte/icons/clock";
  import ListOrdered from "@lucide/svelte/icons/list-ordered";
  import Play from "@lucide/svelte/icons/play";
  import Share from "@lucide/svelte/icons/share";
  import SlidersHorizontal from "@lucide/svelte/icons/sliders-horizontal";
  import Table from "@lucide/svelte/icons/table";
  import Undo from "@lucide/svelte/icons/undo-2";
  import Workflow from "@lucide/svelte/icons/workflow";
  import { type Screen, SCREENS } from "../../src-main/fronts/app/desktop.ts";
  import { countOf } from "../../src-main/common/wording.ts";
  import { act, clearNotice } from "../state/notices.svelte.ts";
  import { exportAnalysis } from "../state/projects.ts";
  import { START, titleOf } from "../state/route.svelte.ts";
  import { hasError, useWorkspace } from "../state/workspace.svelte.ts";
  import RunningSearch from "./RunningSearch.svelte";
  import ThemePicker from "./ThemePicker.svelte";

  const ICONS = {
    data: Table,
    model: Workflow,
    parameters: SlidersHorizontal,
    search: Play,
    queue: ListOrdered,
    results: ChartLine,
    history: Clock,
  };

  /** A step that has not been reached is not a mistake. */
  const NOT_BEGUN = ["no-data", "no-model"];

  const { screen }: { screen: Screen } = $props();
  const workspace = useWorkspace();

  function stateOf(
    name: Screen,
  ): { tone: string; count: number; label: string } | "done" | undefined {
    const review = workspace.review.value;
    if (name === "queue") {
      const count = workspace.queue.runs.length;
      return count > 0 ? { tone: "accent", count, label: countOf(count, "run") } : undefined;
    }
    if (!review || name === "results" || name === "history") return undefined;
    const problems = review.problems[name];
    if (problems.some(({ code }) => NOT_BEGUN.includes(code))) return undefined;
    const tone = hasError(problems) ? "error" : "warning";
    const count = problems.filter(({ severity }) => severity === tone).length;
    if (count > 0) return { tone, count, label: countOf(count, tone) };
    return name === "search" || (name === "parameters" && !review.parameters) ? undefined : "done";
  }
</script>

<aside class="stack">
  <a class="row home muted" href={START}><ChevronLeft size={15} />All projects</a>
  <textarea
    class="inline"
    aria-label="Project title"
    title={workspace.project}
    placeholder="Untitled"
    spellcheck="false"
    bind:value={
      () => workspace.draft.title, (text) => (workspace.draft.title = text.replaceAll("\n", ""))
    }></textarea>
  <nav aria-label="Steps" class="grow">
    {#each SCREENS as name (name)}
      {@const Icon = ICONS[name]}
      {@const state = stateOf(name)}
      <a
        class="row"
        href={workspace.href(name)}
        aria-current={name === screen ? "page" : undefined}
      >
        <Icon size={16} />
        <span class="grow">{titleOf(name)}</span>
        {#if state === "done"}
          <Check size={14} class="done" role="img" aria-label="ready" />
        {:else if state}
          <span class="badge {state.tone}" role="img" aria-label={state.label} title={state.label}>
            {state.count}
          </span>
        {/if}
      </a>
    {/each}
  </nav>
  {#if screen !== "queue"}<RunningSearch />{/if}
  {#if workspace.undoable}
    {@const { change, isUndone } = workspace.undoable}
    <button
      class="quiet"
      onclick={() => {
        clearNotice();
        workspace.undo();
      }}
    >
      <Undo size={14} />{isUndone ? "Redo" : "Undo"}
      {change}
    </button>
  {/if}
  <button class="quiet" onclick={() => act(() => exportAnalysis(workspace.project))}>
    <Share size={14} />Export analysis…
  </button>
  <div class="row foot">
    <span class="grow muted small" data-testid="save-state">
      {workspace.problems.length > 0 ? "Not saved" : workspace.isUnsaved ? "Saving…" : "Saved"}
    </span>
    <ThemePicker />
  </div>
</aside>

<style>
  aside {
    gap: 8px;
    padding: 14px 10px 8px;
    overflow-y: auto;
    border-right: 1px solid var(--line);
    background: var(--surface);
  }
  a {
    border-radius: var(--radius);
    text-decoration: none;
  }
  .home {
    gap: 2px;
    padding: 4px;
  }
  textarea {
    max-height: 100px;
    font-size: 14px;
    font-weight: 600;
    line-height: 1.3;
  }
  nav a {
    gap: 10px;
    height: 34px;
    padding: 0 9px;
    color: inherit;
    font-weight: 500;
  }
  nav a:hover {
    background: var(--sunken);
  }
  nav a[aria-current] {
    background: var(--accent-wash);
    color: var(--accent);
  }
  nav :global(.done) {
    color: var(--good);
  }
  button.quiet {
    justify-content: start;
    gap: 10px;
    color: var(--muted);
  }
  .foot {
    padding: 8px 0 0 9px;
    border-top: 1px solid var(--line);
  }
</style>
