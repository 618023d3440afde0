<!-- @component The one thing to do after a fit: search on, or make the intervals to publish. -->
<script lang="ts">
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import { callOnce } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { chooseResultsFolder } from "../../state/projects.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  const { run, detail, onprofile }: { run: number; detail: RunDetail; onprofile: () => void } =
    $props();
  const workspace = useWorkspace();
  const { project } = workspace;

  async function publish(): Promise<void> {
    const folder = await chooseResultsFolder(project);
    if (!folder) return;
    const profiles = await callOnce("profileShared", { project, run });
    workspace.publishing = { fit: run, profiles, folder };
    workspace.queue.refresh();
    onprofile();
  }
</script>

{#if workspace.publishing?.fit === run}
  <p class="muted" role="status">
    The results will be exported when the profiles end, if this project is still open.
  </p>
{:else if detail.verdict && !detail.settled}
  <button class="primary" onclick={() => act(() => workspace.continueFrom(run))}>
    Search on from here
  </button>
{:else if detail.columns.some(({ isShared }) => isShared)}
  <button
    class="primary"
    title="Profiles each shared parameter, and then exports the results"
    onclick={() => act(publish)}
  >
    Intervals for publication…
  </button>
{/if}
