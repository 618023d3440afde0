<!-- @component The new runs that a finished one can lead to. -->
<script lang="ts">
  import { runName } from "../../../src-main/common/wording.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import Dialog from "../../components/Dialog.svelte";
  import { callOnce } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const { run, kind }: { run: HistoryEntry; kind?: "quiet" } = $props();
  const workspace = useWorkspace();
  const target = $derived({ project: workspace.project, run: run.id });
  let more = $state<{ iterations: number }>();
  let evaluation = $state<{ particles: number; replicates: number }>();

  function begin(request: () => Promise<number>): void {
    act(async () => workspace.show(await request()));
  }

  function extend(choice: string | null): void {
    const input = more && { ...target, ...more };
    if (choice && input) begin(() => callOnce("extendRun", input));
    more = undefined;
  }

  function evaluate(choice: string | null): void {
    const input = evaluation && { ...target, ...evaluation };
    if (choice && input) begin(() => callOnce("evaluateRun", input));
    evaluation = undefined;
  }
</script>

{#if run.status === "finished" && !run.holds && run.looksFrom === undefined}
  {#if run.kind === "fit"}
    <button class={kind} onclick={() => (more = { iterations: run.search.iterations })}>
      More iterations
    </button>
    <button class={kind} onclick={() => act(() => workspace.continueFrom(run.id))}>
      Continue from best
    </button>
  {/if}
  <button
    class={kind}
    onclick={() =>
      (evaluation = { particles: 4 * run.evaluate.particles, replicates: run.evaluate.replicates })}
  >
    Evaluate again
  </button>
{/if}

{#if more}
  <Dialog title="Give {runName(run)} more iterations" choices={["Start"]} onanswer={extend}>
    <p>
      Each start that was kept goes on from where it ended, and the walks go on shrinking. The
      result is a new run.
    </p>
    <div class="fields">
      <label class="field">
        <span>How many more</span>
        <input type="number" required min="1" bind:value={more.iterations} />
      </label>
    </div>
  </Dialog>
{/if}
{#if evaluation}
  <Dialog
    title="Evaluate the estimates of {runName(run)} again"
    choices={["Start"]}
    onanswer={evaluate}
  >
    <p>Four times the particles about halve the Monte Carlo error. The result is a new run.</p>
    <div class="fields">
      <label class="field">
        <span>Particles</span>
        <input type="number" required min="1" bind:value={evaluation.particles} />
      </label>
      <label class="field">
        <span>Replicates</span>
        <input type="number" required min="1" bind:value={evaluation.replicates} />
      </label>
    </div>
  </Dialog>
{/if}
