<script lang="ts">
  import ArrowDown from "@lucide/svelte/icons/arrow-down";
  import ArrowUp from "@lucide/svelte/icons/arrow-up";
  import { runName } from "../../../src-main/common/wording.ts";
  import type { QueueEntry } from "../../../src-main/presentation/views/queue.ts";
  import Problems from "../../components/Problems.svelte";
  import RunBadges from "../../components/RunBadges.svelte";
  import SearchProgress from "../../components/SearchProgress.svelte";
  import { call } from "../../state/api.ts";
  import { ask } from "../../state/dialogs.svelte.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import ClusterDialog from "./ClusterDialog.svelte";
  import ClusterJob from "./ClusterJob.svelte";
  import PauseOrResume from "./PauseOrResume.svelte";

  const { run, place }: { run: QueueEntry; place: number } = $props();
  const workspace = useWorkspace();
  const { project, queue } = workspace;
  const isRunning = $derived(run.status === "running");
  const folder = $derived(run.status === "cluster" ? run.folder : null);
  let isSending = $state(false);

  async function moveBy(places: number): Promise<void> {
    await call("moveRun", { project, run: run.id, place: place + places });
    queue.refresh();
  }

  async function cancel(): Promise<void> {
    const choice = await ask({
      title: `End ${runName(run)} for good?`,
      text: `Its traces stay in History, but it cannot be resumed.${folder ? " Any jobs on the cluster go on until you cancel them." : ""}`,
      choices: ["End the run"],
    });
    if (choice) await queue.request([run], "cancelled");
  }
</script>

{#snippet mover(title: string, places: number, disabled: boolean)}
  {@const onclick = (): void => act(() => moveBy(places))}
  <button class="icon" aria-label={title} {title} {disabled} {onclick}>
    {#if places < 0}<ArrowUp size={15} />{:else}<ArrowDown size={15} />{/if}
  </button>
{/snippet}

<article class="card stack tight" aria-label={runName(run)}>
  <div class="row">
    <h2 class="clip"><a href={workspace.href("search", run.id)}>{runName(run)}</a></h2>
    <RunBadges {run} />
    <span class="grow clip muted">{run.size}</span>
    {#if !isRunning && !folder}
      <button class="quiet" onclick={() => (isSending = true)}>Send to a cluster…</button>
    {/if}
    <button class="quiet" onclick={() => act(cancel)}>Cancel run</button>
    {@render mover("Move up", -1, place <= (queue.running ? 2 : 1))}
    {@render mover("Move down", 1, isRunning || place === queue.runs.length)}
    <PauseOrResume {run} />
  </div>
  {#if folder}
    <ClusterJob {run} {folder} />
  {:else if isRunning || run.done > 0}
    <div class="row progress"><SearchProgress {run} /></div>
  {/if}
  <Problems problems={run.failure ? [run.failure] : []} />
</article>
{#if isSending}<ClusterDialog run={run.id} onclose={() => (isSending = false)} />{/if}

<style>
  article {
    padding-block: 10px;
  }
  h2 {
    max-width: 25%;
  }
</style>
