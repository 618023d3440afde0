<script lang="ts">
  import Bell from "@lucide/svelte/icons/bell";
  import Empty from "../../components/Empty.svelte";
  import Page from "../../components/Page.svelte";
  import Problems from "../../components/Problems.svelte";
  import { call } from "../../state/api.ts";
  import { desktop } from "../../state/dialogs.svelte.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import QueuedRun from "./QueuedRun.svelte";

  const { project, queue } = useWorkspace();
  const halted = $derived(queue.runs.filter((run) => queue.isHalted(run)));
  const going = $derived(
    queue.runs.filter((run) => run.status !== "cluster" && !queue.isHalted(run)),
  );
  // One that a run has for its own is shown with that run.
  const failures = $derived(
    queue.value?.problems.filter(({ message }) =>
      queue.runs.every(({ failure }) => failure?.message !== message),
    ) ?? [],
  );
  let permission = $state(Notification.permission);

  async function setCores(text: string): Promise<void> {
    await call("setCores", { project, cores: Number(text) || null });
    queue.refresh();
  }
</script>

<Page title="Queue" lead="Runs go one at a time, from the top. Each is saved about once a minute.">
  {#snippet actions()}
    {#if !desktop && permission === "default"}
      <button
        class="quiet"
        onclick={() => act(async () => (permission = await Notification.requestPermission()))}
      >
        <Bell size={14} />Notify me when a run ends
      </button>
    {/if}
    {#if queue.value}
      {@const { cores, mostCores } = queue.value}
      <label class="row">
        <span class="muted">Cores</span>
        <select
          value={cores !== null && cores < mostCores ? cores : 0}
          onchange={({ currentTarget }) => act(() => setCores(currentTarget.value))}
        >
          <option value={0}>All ({mostCores})</option>
          {#each { length: mostCores - 1 }, index (index)}<option value={index + 1}>
              {index + 1}
            </option>{/each}
        </select>
      </label>
    {/if}
    <button disabled={going.length === 0} onclick={() => act(() => queue.request(going, "paused"))}>
      Pause all
    </button>
    <button
      disabled={halted.length === 0}
      onclick={() => act(() => queue.request(halted, "queued"))}
    >
      Resume all
    </button>
  {/snippet}
  <Problems problems={[...queue.problems, ...failures]} />
  {#each queue.runs as run, index (run.id)}<QueuedRun {run} place={index + 1} />{/each}
  {#if queue.value?.runs.length === 0}
    <Empty title="Nothing is waiting" goTo="search">
      Start as many searches as you like. They wait here, and move to History when they end.
    </Empty>
  {/if}
</Page>
