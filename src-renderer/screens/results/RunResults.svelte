<script lang="ts">
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import { estimateName } from "../../components/format.ts";
  import Outcome from "../../components/Outcome.svelte";
  import Problems from "../../components/Problems.svelte";
  import RunBadges from "../../components/RunBadges.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import BacktestForm from "../prediction/BacktestForm.svelte";
  import ForecastForm from "../prediction/ForecastForm.svelte";
  import Latest from "../prediction/Latest.svelte";
  import StatesForm from "../prediction/StatesForm.svelte";
  import Intervals from "../profiles/Intervals.svelte";
  import Profile from "../profiles/Profile.svelte";
  import Approximate from "../uncertainty/Approximate.svelte";
  import Bands from "./Bands.svelte";
  import Checks from "./Checks.svelte";
  import Compare from "./Compare.svelte";
  import Estimates from "./Estimates.svelte";
  import NextStep from "./NextStep.svelte";
  import Scatter from "./Scatter.svelte";
  import SearchDetails from "./SearchDetails.svelte";
  import SetUp from "./SetUp.svelte";
  import Views from "./Views.svelte";

  /** More would leave a laptop's screen no room for the results. */
  const MOST_DOUBTS = 3;

  interface Props {
    entry: HistoryEntry;
    view?: string;
    onchoose: (view: string) => void;
  }

  const { entry, view = "", onchoose }: Props = $props();
  const workspace = useWorkspace();
  const { project, history } = workspace;
  const run = $derived(entry.id);
  const query = new Query("describeRun", () => ({ project, run }), {
    // Standard errors that are measured later bring warnings of their own.
    key: () => [
      entry.status,
      history.value?.find(({ measures, ended }) => measures === run && ended)?.id,
    ],
  });
  const detail = $derived(query.value);
  const finished = $derived(
    [detail?.combined ?? [], detail?.starts ?? []].flat().filter(({ loglik }) => loglik !== null),
  );

  let chosen = $state<number>();
  const start = $derived(chosen ?? finished.at(0)?.start);
  const tabs = $derived.by(() => {
    if (entry.holds) return ["Profile", "Set-up"];
    // Until a search has ended, the only estimates are those of the starts that fell behind.
    const hasEstimate = finished.some(({ kind }) => kind !== "dropped");
    if (!hasEstimate) return ["Search details", "Set-up"];
    const intervals = entry.kind === "fit" && entry.status === "finished" ? ["Intervals"] : [];
    return [
      "Estimates",
      "Simulations",
      "Checks",
      "Search details",
      "Likelihood",
      ...intervals,
      ...(entry.status === "finished" ? ["Compare", "Forecast", "Hidden states", "Backtest"] : []),
      "Set-up",
    ];
  });
  const current = $derived(tabs.includes(view) ? view : tabs[0]);
</script>

<div class="row wrap">
  <p><Outcome run={entry} /></p>
  <RunBadges run={entry} />
  <span class="grow muted number">{entry.size}</span>
</div>
<Problems problems={query.problems} />
{#if detail}
  {#if entry.status === "failed"}
    <Problems
      problems={[
        ...detail.starts.flatMap(({ problems }) => problems),
        ...(detail.failure ? [detail.failure] : []),
      ].slice(0, 1)}
    />
  {/if}
  <div class="row">
    <p class="grow">
      {#if detail.settled}<span class="badge good">Settled</span>{/if}
      {detail.verdict}
    </p>
    {#if entry.kind === "fit" && entry.status === "finished" && start !== undefined}
      <NextStep {run} {detail} onprofile={() => onchoose("Intervals")} />
    {/if}
  </div>
  {@const shown = detail.doubts.length > MOST_DOUBTS ? MOST_DOUBTS - 1 : MOST_DOUBTS}
  <Problems problems={detail.doubts.slice(0, shown)} />
  {#if detail.doubts.length > shown}
    <details>
      <summary>{detail.doubts.length - shown} more warnings</summary>
      <Problems problems={detail.doubts.slice(shown)} />
    </details>
  {/if}
  <div>
    <Views views={tabs} {current} {onchoose}>
      {#snippet actions()}
        {#if finished.length > 1 && ["Estimates", "Simulations", "Checks", "Likelihood"].includes(current)}
          <select
            aria-label="Estimate"
            value={start}
            onchange={({ currentTarget }) => (chosen = Number(currentTarget.value))}
          >
            {#each finished as other, rank (other.start)}
              <option value={other.start}>
                {estimateName(other.start)}{rank === 0 ? " (best)" : ""}
              </option>
            {/each}
          </select>
        {/if}
      {/snippet}
      {#if current === "Set-up"}
        <SetUp {entry} {detail} />
      {:else if current === "Profile"}
        <div class="card stack"><Profile {entry} onbegun={(next) => workspace.show(next)} /></div>
      {:else if current === "Intervals"}
        <Intervals {run} {detail}><Approximate {entry} {detail} /></Intervals>
      {:else if current === "Compare"}
        <Compare {run} />
      {:else if current === "Forecast"}
        <ForecastForm {entry} />
        <Latest {run} kind="forecast" />
      {:else if current === "Hidden states"}
        <StatesForm {entry} />
        <Latest {run} kind="states" />
      {:else if current === "Backtest"}
        <BacktestForm {entry} />
        <Latest {run} kind="backtest" />
      {:else if current === "Search details" || start === undefined}
        <SearchDetails {entry} {detail} {start} onchoose={(other) => (chosen = other)} />
      {:else if current === "Estimates"}
        {#key entry.status}
          <Estimates {entry} {detail} {start} isBest={start === finished[0].start} />
        {/key}
      {:else if current === "Checks"}
        <Checks {run} {detail} {start} />
      {:else if current === "Simulations"}
        <Bands {run} {detail} {start} />
      {:else}
        <Scatter {run} {detail} {start} />
      {/if}
    </Views>
  </div>
{/if}
