<!-- @component Exports a forecast with the file that a hub takes. -->
<script lang="ts">
  import { type Problem, problemsIn } from "../../../src-main/common/problem.ts";
  import Problems from "../../components/Problems.svelte";
  import { exportResults } from "../../state/projects.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import FileButton from "../data/FileButton.svelte";

  const { run, series }: { run: number; series: string } = $props();
  const { project } = useWorkspace();
  let tasks = $state.raw<File>();
  const given = $state({ modelId: "", target: "", referenceDate: "" });
  let problems = $state.raw<Problem[]>([]);

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (!tasks) return;
    try {
      const hub = {
        tasks: { file: tasks.name, text: await tasks.text() },
        modelId: given.modelId.trim(),
        target: given.target.trim() || undefined,
        referenceDate: given.referenceDate || undefined,
        series,
      };
      problems = [];
      await exportResults(project, run, { hub });
    } catch (thrown) {
      problems = problemsIn(thrown);
    }
  }
</script>

<details>
  <summary>Send {series} to a forecast hub</summary>
  <form class="stack tight" aria-label="Forecast hub" onsubmit={submit}>
    <div class="row wrap">
      <FileButton onpick={(file) => (tasks = file)}>
        {tasks?.name ?? "The hub's tasks.json…"}
      </FileButton>
      <label class="row">
        <span class="muted">Model</span>
        <input required size="16" placeholder="Team-model" bind:value={given.modelId} />
      </label>
      <label class="row">
        <span class="muted">Target</span>
        <input size="16" placeholder="If it has several" bind:value={given.target} />
      </label>
      <label class="row">
        <span class="muted">Reference date</span>
        <input
          type="date"
          title="By default, the round that the data lead up to"
          bind:value={given.referenceDate}
        />
      </label>
      <button disabled={!tasks}>Export…</button>
    </div>
    <Problems {problems} />
  </form>
</details>

<style>
  form {
    margin-top: 8px;
  }
</style>
