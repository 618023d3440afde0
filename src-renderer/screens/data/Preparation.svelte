<!-- @component A table's steps of preparation, and one unit's series before and after them. -->
<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import type { TableEntry } from "../../../src-main/input/analysis/draft.ts";
  import type { Reading } from "../../../src-main/input/data/reading.ts";
  import { describeSteps } from "../../../src-main/input/data/steps.ts";
  import { seriesPlots } from "../../../src-main/presentation/figures/series.ts";
  import Figure from "../../charts/Figure.svelte";
  import Choose from "../../components/Choose.svelte";
  import Prose from "../../components/Prose.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import StepChoices from "./StepChoices.svelte";

  /** More than this make a menu slow to open. */
  const MOST_UNITS = 2000;

  interface Props {
    entry: TableEntry;
    onreread: (reading: Reading) => void;
    onkeepcounts: () => void;
  }

  const { entry, onreread, onkeepcounts }: Props = $props();
  const workspace = useWorkspace();
  const asked = $derived(describeSteps((entry.read ?? {}) as Reading));
  const units = $derived(
    entry === workspace.draft.data ? workspace.outline.value?.panel?.units : undefined,
  );
  let unit = $state<string>();
  const query = new Query(
    "preparation",
    () => (units && asked.length > 0 ? { project: workspace.project, unit } : undefined),
    { key: () => workspace.dataKey },
  );
  const view = $derived(
    units && asked.length > 0 && query.problems.length === 0 ? query.value : undefined,
  );
  const steps = $derived(
    asked.map(
      (step) =>
        (query.isLoading ? undefined : view?.steps.find(({ key }) => key === step.key)) ?? step,
    ),
  );
  const stages = $derived([
    ["Before", view?.before],
    ["After", view?.after],
  ] as const);
</script>

<section class="card stack tight" aria-label="Preparation">
  {#if steps.length > 0}
    <div class="row">
      <h2 class="grow">Preparation</h2>
      {#if view && units}
        <Choose
          label="Shown for"
          options={units.slice(0, MOST_UNITS)}
          bind:value={() => view.after.series[0].unit, (name) => (unit = name)}
        />
      {/if}
    </div>
    <div class="columns" style:--column="280px">
      <ul class="stack tight">
        {#each steps as { key, text } (key)}
          <li class="row">
            <p class="grow"><Prose {text} /></p>
            <button
              class="icon"
              aria-label="Remove: {text}"
              title="Remove"
              onclick={() => onreread({ [key]: undefined })}
            >
              <X size={14} />
            </button>
          </li>
        {/each}
      </ul>
      {#each stages as [stage, set] (stage)}
        {#if set && set.series.length > 0}
          {@const [plot] = seriesPlots(set)}
          <Figure plot={{ ...plot, description: `${stage} preparation: ${plot.description}` }}>
            {stage}
          </Figure>
        {/if}
      {/each}
    </div>
  {/if}
  {#if entry.read?.count}
    <div class="row">
      <p class="grow muted">
        This project keeps a copy of the line list, with any personal details in it. Reports,
        exports and cluster folders get only the counts.
      </p>
      <button onclick={onkeepcounts}>Keep only the counts…</button>
    </div>
  {/if}
  <details>
    <summary>
      {steps.length > 0 ? "Add a step" : "Prepare the table"}<span class="muted">
        : choose rows, count cases, undo running totals, add up by week
      </span>
    </summary>
    <div class="stack choices"><StepChoices {entry} {onreread} /></div>
  </details>
</section>

<style>
  summary {
    font-weight: 500;
    cursor: pointer;
  }
  .choices {
    margin-top: 10px;
  }
  li {
    align-items: start;
  }
</style>
