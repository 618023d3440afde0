<script lang="ts">
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import SmallMultiples from "../../charts/SmallMultiples.svelte";
  import Choose from "../../components/Choose.svelte";
  import Pager from "../../components/Pager.svelte";
  import Problems from "../../components/Problems.svelte";
  import { Paging } from "../../state/paging.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";

  interface Props {
    run: number;
    detail: RunDetail;
    start: number;
    /** One row of charts, among other things. */
    isBrief?: boolean;
  }

  const { run, detail, start, isBrief }: Props = $props();
  const { project } = useWorkspace();
  const paging = new Paging(
    () => detail.units,
    () => (isBrief ? 3 : 6),
  );
  let column = $state<string>();
  const bands = new Query("simulateEstimate", () => ({
    project,
    run,
    start,
    units: paging.shown,
    column,
  }));
</script>

<section class="card stack" aria-label="Simulations">
  <div class="row">
    <p class="grow muted" aria-live="polite">
      {bands.isLoading
        ? "Simulating…"
        : "The fitted model, run from its start with no sight of the data. Most observations should lie within the bands."}
    </p>
    <Choose
      label="Show"
      options={bands.value?.columns ?? []}
      meanings={bands.value?.labels}
      bind:value={() => column ?? bands.value?.column, (name) => (column = name)}
    />
    <Pager {paging} />
  </div>
  <Problems problems={bands.problems} />
  {#if bands.value && bands.problems.length === 0}
    <SmallMultiples
      set={bands.value}
      width={isBrief ? "220px" : "400px"}
      height={isBrief || detail.units.length > 4 ? 170 : 210}
    />
  {/if}
</section>
