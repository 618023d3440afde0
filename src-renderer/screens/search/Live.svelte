<script lang="ts">
  import ArrowRight from "@lucide/svelte/icons/arrow-right";
  import { runName } from "../../../src-main/common/wording.ts";
  import Traces from "../../charts/Traces.svelte";
  import Outcome from "../../components/Outcome.svelte";
  import Page from "../../components/Page.svelte";
  import Problems from "../../components/Problems.svelte";
  import RunBadges from "../../components/RunBadges.svelte";
  import SearchProgress from "../../components/SearchProgress.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Profile from "../profiles/Profile.svelte";
  import PauseOrResume from "../queue/PauseOrResume.svelte";

  const { run }: { run: number } = $props();
  const workspace = useWorkspace();
  const { project, queue } = workspace;
  const unfinished = $derived(queue.find(run));
  const entry = $derived(workspace.history.value?.find(({ id }) => id === run));
  const detail = new Query("describeRun", () => ({ project, run }), { key: () => entry?.status });
  const failures = $derived(
    unfinished?.failure ? [unfinished.failure] : (queue.value?.problems ?? []),
  );
</script>

<Page title="Search" lead={entry?.size ?? "Starting…"}>
  {#snippet actions()}
    <a class="button" href={workspace.href("search")}>Set up another search</a>
  {/snippet}
  <section class="card row status" aria-label="Status">
    <h2 class="clip">{runName(entry ?? { id: run, name: "" })}</h2>
    {#if unfinished}
      {#if unfinished.status !== "running"}<RunBadges run={unfinished} />{/if}
      <div class="row grow progress"><SearchProgress run={unfinished} /></div>
      <PauseOrResume run={unfinished} />
    {:else if entry?.ended}
      <RunBadges run={entry} />
      <p class="grow" role="status"><Outcome run={entry} /></p>
      {#if entry.status === "finished"}
        <a class="button primary large" href={workspace.href("results", run)}>
          See results <ArrowRight size={15} />
        </a>
      {/if}
    {/if}
  </section>
  <Problems problems={[...detail.problems, ...(unfinished ? failures : [])]} />
  {#if detail.value}
    {#if entry?.status === "failed"}
      <Problems problems={detail.value.starts.flatMap(({ problems }) => problems).slice(0, 1)} />
    {/if}
    {#if entry?.holds}
      <section class="card stack" aria-label="Profile">
        <Profile {entry} onbegun={(next) => workspace.show(next)} />
      </section>
    {:else if entry?.kind === "fit"}
      <section class="card stack" aria-label="Traces">
        <Traces {run} detail={detail.value} status={(unfinished ?? entry).status} />
      </section>
    {/if}
  {/if}
</Page>

<style>
  .status {
    flex: none;
    gap: 14px;
    min-height: 66px;
  }
  h2 {
    max-width: 30%;
  }
  .progress {
    display: grid;
    grid-template-columns: 1fr 200px;
    gap: 14px;
  }
</style>
