<!-- @component Makes a cluster's folder from a run, or else from the search that is being set up. -->
<script lang="ts">
  import Dialog from "../../components/Dialog.svelte";
  import { call } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { go } from "../../state/route.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const { run, onclose }: { run?: number; onclose: () => void } = $props();
  const workspace = useWorkspace();
  const options = $state({ cores: 1, hours: 24, partition: "", account: "" });

  function answer(choice: string | null): void {
    const input = { project: workspace.project, run, ...options };
    onclose();
    if (!choice) return;
    act(async () => {
      await workspace.flush();
      await call("sendToCluster", input);
      workspace.queue.refresh();
      go(workspace.href("queue"));
    });
  }
</script>

<Dialog title="Run on a Slurm cluster" choices={["Make the folder"]} onanswer={answer}>
  <p>
    This makes a folder beside the project, with a task for each start, sized from a short trial
    here. Nothing is submitted yet.
  </p>
  <div class="fields">
    <label class="field">
      <span>Cores for each task</span>
      <input type="number" required min="1" max="1024" bind:value={options.cores} />
    </label>
    <label class="field">
      <span>Longest time limit, in hours</span>
      <input type="number" required min="1" max="10000" bind:value={options.hours} />
    </label>
    <label class="field">
      <span>Partition</span>
      <input
        placeholder="The cluster's default"
        spellcheck="false"
        bind:value={options.partition}
      />
    </label>
    <label class="field">
      <span>Account</span>
      <input placeholder="Your default" spellcheck="false" bind:value={options.account} />
    </label>
  </div>
  <p class="muted small">A task that needs longer saves, and goes back in the cluster's queue.</p>
</Dialog>
