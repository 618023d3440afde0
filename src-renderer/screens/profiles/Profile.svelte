<!-- @component One profile or slice, drawn as its points arrive. -->
<script lang="ts">
  import { profilePlot } from "../../../src-main/presentation/figures/profile.ts";
  import { formatInterval, formatPercent } from "../../../src-main/common/wording.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import Figure from "../../charts/Figure.svelte";
  import Legend from "../../charts/Legend.svelte";
  import { formatValue } from "../../components/format.ts";
  import Problems from "../../components/Problems.svelte";
  import { act } from "../../state/notices.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import MorePoints from "./MorePoints.svelte";

  /** `onbegun` is told of a new run that has this one's points and more. */
  const { entry, onbegun }: { entry: HistoryEntry; onbegun: (run: number) => void } = $props();
  const workspace = useWorkspace();
  const { project, queue, smoothing } = workspace;
  const query = new Query("profile", () => ({ project, run: entry.id, ...smoothing }), {
    key: () => [entry.status, queue.find(entry.id)?.done],
    delay: 200,
  });
  const report = $derived(query.value?.report);
  const plot = $derived(query.value && profilePlot(query.value));
  const isProfile = $derived(entry.kind === "profile");
  let isAdding = $state(false);
</script>

<Problems problems={query.problems} />
{#if report && plot}
  <div class="row wrap">
    <h2><code>{report.target}</code></h2>
    <p class="grow" data-testid="interval">
      {#if !isProfile}
        <span class="muted">
          A slice: the other parameters stay as they are, so it gives no interval.
        </span>
      {:else if report.mle !== null}
        <strong class="headline">{formatValue(report.mle)}</strong>
        <span class="muted">{formatPercent(report.level)} interval</span>
        <strong class="headline">{formatInterval(report)}</strong>
        {#if !entry.ended}<span class="muted">so far</span>{/if}
      {/if}
    </p>
    {#if isProfile}
      <select
        aria-label="Level"
        bind:value={() => report.level, (level) => (smoothing.level = level)}
      >
        {#each new Set([0.9, 0.95, 0.99, report.level]) as level (level)}<option value={level}>
            {formatPercent(level)}
          </option>{/each}
      </select>
      <select
        aria-label="Scale"
        bind:value={() => report.scale, (scale) => (smoothing.scale = scale)}
      >
        <option value="natural">Natural scale</option>
        <option value="estimation">Estimation scale</option>
      </select>
      <select aria-label="Span" bind:value={() => report.span, (span) => (smoothing.span = span)}>
        {#each new Set([0.5, 0.75, 1, report.span]) as span (span)}<option value={span}>
            Span {span}
          </option>{/each}
      </select>
    {/if}
    {#if entry.status === "finished"}<button onclick={() => (isAdding = true)}>
        Add points…
      </button>{/if}
    {#if report.better && isProfile && entry.ended}
      <button class="primary" onclick={() => act(() => workspace.continueFrom(entry.id))}>
        Continue from the better estimate
      </button>
    {/if}
  </div>
  <Problems problems={report.problems} />
  {#each entry.ended ? report.notes : [] as note (note)}<p class="muted small">{note}</p>{/each}
  {#if report.searches.length + report.scouts.length > 0}
    <Figure height={260} {plot} />
    <div class="row">
      <div class="grow"><Legend plots={[plot]} /></div>
      {#if report.se_stat !== null && report.se_mc !== null}
        <span class="muted small">
          Standard errors: statistical {formatValue(report.se_stat)}, Monte Carlo {formatValue(
            report.se_mc,
          )}
        </span>
      {/if}
    </div>
  {:else if !entry.ended}
    <p class="muted">Each point is drawn when its search ends.</p>
  {/if}
  {#if isAdding}
    <MorePoints run={entry.id} {report} {onbegun} onclose={() => (isAdding = false)} />
  {/if}
{/if}

<style>
  strong {
    margin-right: 6px;
  }
  code {
    margin-right: 8px;
    font-size: 14px;
  }
</style>
