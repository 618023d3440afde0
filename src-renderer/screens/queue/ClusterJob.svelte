<script lang="ts">
  import type { Problem } from "../../../src-main/common/problem.ts";
  import type { QueueEntry } from "../../../src-main/presentation/views/queue.ts";
  import Problems from "../../components/Problems.svelte";
  import { call } from "../../state/api.ts";
  import { ask } from "../../state/dialogs.svelte.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  /** Slurm's controller serves everyone on the cluster. */
  const POLL_MILLISECONDS = 15_000;

  const { run, folder }: { run: QueueEntry; folder: string } = $props();
  const { project, queue } = useWorkspace();
  const query = new Query("clusterStatus", () => ({ folder }));
  const status = $derived(query.problems.length === 0 ? query.value : undefined);
  const inHand = $derived(
    Object.entries(status?.slurm ?? {}).map(([state, count = 0]) => `${count} ${state}`),
  );
  let lacks = $state.raw<Problem[]>([]);

  $effect(() => {
    const timer = setInterval(() => query.refresh(), POLL_MILLISECONDS);
    return () => clearInterval(timer);
  });

  async function tellSlurm(name: "submitToCluster" | "cancelOnCluster"): Promise<void> {
    await call(name, { folder }).finally(() => query.refresh());
  }

  async function collect(): Promise<void> {
    lacks = (await call("collect", { project, folder })).problems;
    query.refresh();
    queue.refresh();
  }

  async function finishHere(): Promise<void> {
    const choice = await ask({
      title: "Finish this run here?",
      text: "What the folder holds is collected, and this computer does the rest. Later results from the cluster cannot be added.",
      choices: ["Finish here"],
    });
    if (!choice) return;
    if (status) lacks = (await call("collect", { project, folder })).problems;
    if (!status || lacks.length > 0) await queue.request([run], "queued");
    queue.refresh();
  }
</script>

<p><span class="muted">Folder</span> <code>{folder}</code></p>
{#if status}
  <ol class="columns" style:--column="130px" aria-label="Stages">
    {#each status.stages as { name, tasks, missing }, index (index)}
      <li class="field">
        <span class="clip">{index + 1}. {name}</span>
        <progress aria-label="Stage {index + 1}" value={tasks - missing.length} max={tasks}
        ></progress>
        <span class="muted small">{tasks - missing.length} of {tasks} done</span>
      </li>
    {/each}
  </ol>
{/if}
<Problems problems={[...query.problems, ...(status?.problems ?? []), ...lacks]} />
<div class="row">
  <p class="grow muted" role="status">
    {#if status?.done === 1}Every task is done.
    {:else if inHand.length > 0}In Slurm's queue: {inHand.join(", ")}.
    {:else if status?.slurm}None of its tasks is in Slurm's queue.
    {:else if status}Copy the folder to the cluster, follow its README.txt, and copy it back.{/if}
  </p>
  <button class="quiet" onclick={() => act(finishHere)}>Finish here</button>
  {#if inHand.length > 0}
    <button onclick={() => act(() => tellSlurm("cancelOnCluster"))}>Cancel jobs</button>
  {:else if status?.slurm && status.done < 1}
    <button class="primary" onclick={() => act(() => tellSlurm("submitToCluster"))}>Submit</button>
  {/if}
  <button class={[status?.done === 1 && "primary"]} onclick={() => act(collect)}>Collect</button>
</div>

<style>
  ol {
    padding: 0;
  }
  code {
    overflow-wrap: anywhere;
  }
</style>
