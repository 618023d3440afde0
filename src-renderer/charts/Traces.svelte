<script lang="ts">
  import { untrack } from "svelte";
  import { floorOf, MOST_STARTS, tracePlots } from "../../src-main/presentation/figures/traces.ts";
  import type { RunStatus } from "../../src-main/project/runs.ts";
  import type { RunDetail } from "../../src-main/presentation/views/results.ts";
  import Choose from "../components/Choose.svelte";
  import Problems from "../components/Problems.svelte";
  import { useWorkspace } from "../state/workspace.svelte.ts";
  import Figure from "./Figure.svelte";
  import Legend from "./Legend.svelte";
  import ParameterCaption from "./ParameterCaption.svelte";
  import { TraceFeed } from "./trace-feed.svelte.ts";

  interface Props {
    run: number;
    detail: RunDetail;
    status: RunStatus;
    highlighted?: number;
  }

  const { run, detail, status, highlighted }: Props = $props();
  const { project } = useWorkspace();

  let unit = $state(untrack(() => detail.units[0]));
  const feed = new TraceFeed(
    () => ({ project, run, unit }),
    () => status,
  );

  let showsAll = $state(false);
  const traced = $derived(new Set(feed.points.map(({ start }) => start)).size);
  const floor = $derived(floorOf(feed.points, detail.settings.search.iterations));
  const plots = $derived(
    tracePlots(detail, feed.points, { highlighted, floor: showsAll ? undefined : floor }),
  );
</script>

<Problems problems={feed.problems} />
{#if feed.points.length === 0}
  <p class="muted none">
    {status === "running"
      ? "The traces begin when the first pass over the data ends."
      : "No iteration was finished."}
  </p>
{:else}
  <div class="row">
    <Legend plots={[plots[0]]} />
    <span class="grow muted small">
      {#if traced > MOST_STARTS}{MOST_STARTS} of {traced} are drawn.{/if}
    </span>
    {#if detail.columns.some(({ isShared }) => !isShared)}
      <Choose label="Specific parameters of" options={detail.units} bind:value={unit} />
    {/if}
  </div>
  <Figure height={190} plot={plots[0]}>
    Log-likelihood while searching
    <span class="grow muted small">
      It should climb and level off. The search's own noise lowers it, so estimates are evaluated
      afresh at the end.
    </span>
    {#if floor !== undefined}<label class="row muted small">
        <input type="checkbox" bind:checked={showsAll} />Show the whole climb
      </label>{/if}
  </Figure>
  <div class="charts">
    {#each detail.columns as column, index (column.name)}
      <Figure height={detail.columns.length > 3 ? 140 : 220} plot={plots[index + 1]}>
        <ParameterCaption {column} {unit} />
      </Figure>
    {/each}
  </div>
{/if}

<style>
  .none {
    padding: 60px 0;
    text-align: center;
  }
</style>
