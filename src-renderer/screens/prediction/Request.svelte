<!-- @component The form that starts a run from an estimate, with what to do about data that have changed since. -->
<script lang="ts">
  import type { Snippet } from "svelte";
  import { type Problem, problemsIn } from "../../../src-main/common/problem.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import Problems from "../../components/Problems.svelte";
  import { callOnce } from "../../state/api.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  interface Props {
    entry: HistoryEntry;
    action: string;
    start: (source: { project: string; run: number; withCurrentData: boolean }) => Promise<number>;
    /** Beside the button. */
    fields: Snippet;
    children?: Snippet;
  }

  const { entry, action, start, fields, children }: Props = $props();
  const workspace = useWorkspace();
  const target = $derived({ project: workspace.project, run: entry.id });
  const hasNewData = $derived(entry.edited.includes("data") && !entry.edited.includes("model"));
  let wantsNewData = $state(true);
  let problems = $state.raw<Problem[]>([]);

  async function send(request: () => Promise<unknown>): Promise<void> {
    try {
      await workspace.flush();
      await request();
      problems = [];
      workspace.queue.refresh();
      workspace.history.refresh();
    } catch (thrown) {
      problems = problemsIn(thrown);
    }
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void send(() => start({ ...target, withCurrentData: hasNewData && wantsNewData }));
  }
</script>

<form class="card stack tight" aria-label={action} onsubmit={submit}>
  <div class="row wrap spaced">
    {@render fields()}
    <span class="grow"></span>
    <button class="primary">{action}</button>
  </div>
  {#if hasNewData}
    <div class="row wrap">
      <label class="row tight grow">
        <input type="checkbox" bind:checked={wantsNewData} />The data have changed since this fit.
        Use them as they are now, with its estimate.
      </label>
      <button
        type="button"
        onclick={() => void send(async () => workspace.show(await callOnce("refitRun", target)))}
      >
        Refit from this estimate
      </button>
    </div>
  {:else if entry.edited.includes("data")}
    <p class="muted">
      The model and the data have both changed since this fit, so its own data are used. To use the
      new data, search again.
    </p>
  {/if}
  {@render children?.()}
  <Problems {problems} />
</form>

<style>
  form :global(input[type="number"]) {
    width: 88px;
  }
</style>
