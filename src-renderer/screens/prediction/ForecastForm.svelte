<script lang="ts">
  import type { StoredTable } from "../../../src-main/input/analysis/draft.ts";
  import type { TotalPeriod } from "../../../src-main/methods/prediction/grid.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import Choose from "../../components/Choose.svelte";
  import { callOnce, storeTable } from "../../state/api.ts";
  import { act } from "../../state/notices.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { stemOf } from "../data/add-table.ts";
  import FileButton from "../data/FileButton.svelte";
  import Horizon from "./Horizon.svelte";
  import Request from "./Request.svelte";
  import Scenarios from "./Scenarios.svelte";

  const { entry }: { entry: HistoryEntry } = $props();
  const workspace = useWorkspace();
  const { project, unticked } = workspace;
  const choices = new Query("outlookChoices", () => ({ project, run: entry.id }));
  let horizon = $state(4);
  let totalsBy = $state<TotalPeriod>();
  let paths = $state(2000);
  let isUncertain = $state(true);
  let threshold = $state<number | null>(null);
  let series = $state("");
  const scenarios = $derived(
    Object.keys(workspace.draft.scenarios ?? {}).filter((name) => !unticked.has(name)),
  );
  let future = $state<StoredTable>();
  const design = $derived({
    horizon,
    period: totalsBy,
    paths,
    scenarios,
    future,
    fixed: !isUncertain,
    thresholds: threshold === null ? {} : { [series]: threshold },
  });
</script>

<Request
  {entry}
  action="Forecast"
  start={(source) => callOnce("startForecast", { ...source, ...design })}
>
  {#snippet fields()}
    <Horizon period={totalsBy ?? choices.value?.period} bind:value={horizon} />
    {#if choices.value?.periods.length}
      <select aria-label="Totals" bind:value={totalsBy}>
        <option value={undefined}>As reported</option>
        {#each choices.value.periods as period (period)}<option value={period}>
            By {period}
          </option>{/each}
      </select>
    {/if}
    <label class="row">
      <span class="muted">Chance of passing</span><input
        type="number"
        step="any"
        placeholder="A count"
        bind:value={threshold}
      />
    </label>
    {#if threshold !== null}
      <Choose
        label="Of"
        options={choices.value?.series ?? []}
        bind:value={() => series || choices.value?.series[0], (name) => (series = name ?? "")}
      />
    {/if}
  {/snippet}
  {#if choices.value}<Scenarios choices={choices.value} />{/if}
  <details>
    <summary>Details</summary>
    <div class="row wrap spaced">
      <label class="row">
        <span class="muted">Paths</span><input type="number" required min="1" bind:value={paths} />
      </label>
      <label class="row tight">
        <input type="checkbox" bind:checked={isUncertain} />Include the parameters' uncertainty
      </label>
      {#if future}
        <button type="button" onclick={() => (future = undefined)}>Leave out {future.name}</button>
      {:else if choices.value?.hasCovariates}
        <FileButton
          onpick={(file) =>
            act(
              async () => (future = await storeTable(project, file.name, file, stemOf(file.name))),
            )}
        >
          Future values of covariates…
        </FileButton>
      {/if}
    </div>
  </details>
</Request>
