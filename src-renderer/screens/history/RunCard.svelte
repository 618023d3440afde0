<script lang="ts">
  import Trash from "@lucide/svelte/icons/trash";
  import { untrack } from "svelte";
  import { formatDuration, runName } from "../../../src-main/common/wording.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import { formatMoment } from "../../components/format.ts";
  import Outcome from "../../components/Outcome.svelte";
  import Prose from "../../components/Prose.svelte";
  import RunBadges from "../../components/RunBadges.svelte";
  import { act } from "../../state/notices.svelte.ts";
  import type { Labels } from "../../state/saver.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { deleteRun, restoreRun, runAgain } from "./actions.ts";
  import FollowUps from "./FollowUps.svelte";

  const { run, onedit }: { run: HistoryEntry; onedit: () => void } = $props();
  const workspace = useWorkspace();
  const isRunning = $derived(run.status === "running");
  // What is typed stays on show until the history has it.
  let typed = $state.raw<Labels | undefined>(untrack(() => workspace.labels.get(run.id)));
  const labels = $derived({ name: run.name, note: run.note, ...typed });
  $effect(() => {
    const isSaved = labels.name === run.name && labels.note === run.note;
    if (isSaved && !workspace.labels.has(run.id)) typed = undefined;
  });

  function label(change: Labels): void {
    typed = { ...typed, ...change };
    onedit();
    void workspace.label(run.id, change).then(() => workspace.history.refresh());
  }

  const facts = $derived([
    `No. ${run.id}`,
    formatMoment(run.created),
    run.size,
    ...(run.seconds ? [`took ${formatDuration(run.seconds)}`] : []),
    `seed ${run.seed}`,
    ...(run.origin ? [run.origin] : []),
  ]);
</script>

<article class="card" aria-label={runName(run)}>
  <div class="row">
    <input
      class="inline name"
      aria-label="Name"
      placeholder="Run {run.id}"
      bind:value={() => labels.name, (name) => label({ name })}
    />
    <RunBadges {run} />
    <p class="grow number"><Outcome {run} /></p>
  </div>
  <p class="muted small">{facts.join(" · ")}</p>
  {#if run.basis}
    <p class="muted small"><Prose text={run.basis.join(" ")} /></p>
  {:else}
    <p class="muted small clip" title={run.roles}>{run.roles}</p>
  {/if}
  <div class="row wrap tight foot">
    <textarea
      class="inline grow"
      aria-label="Note"
      placeholder="Add a note"
      rows="1"
      bind:value={() => labels.note, (note) => label({ note })}></textarea>
    <FollowUps {run} kind="quiet" />
    <button class="quiet" onclick={() => act(() => runAgain(workspace, run))}>Run again</button>
    {#if run.kind === "fit"}
      <button class="quiet" onclick={() => act(() => restoreRun(workspace, run))}>
        Restore set-up
      </button>
    {/if}
    <button
      class="icon"
      aria-label="Delete"
      title="Delete"
      disabled={isRunning}
      onclick={() => act(() => deleteRun(workspace, run))}
    >
      <Trash size={14} />
    </button>
    <a class="button" href={workspace.href(run.ended ? "results" : "search", run.id)}>
      {isRunning ? "Watch" : "Open"}
    </a>
  </div>
</article>

<style>
  article {
    padding-block: 10px;
  }
  input,
  textarea {
    margin-left: -9px;
  }
  @media (width < 1150px) {
    textarea {
      flex-basis: 100%;
    }
  }
  .name {
    max-width: 40%;
    field-sizing: content;
    font-size: 14px;
    font-weight: 600;
  }
  .name::placeholder {
    color: var(--ink);
    opacity: 1;
  }
  .name:focus::placeholder {
    color: var(--muted);
  }
  .foot {
    align-items: start;
    justify-content: end;
    margin-top: 6px;
  }
</style>
