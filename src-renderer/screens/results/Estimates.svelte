<script lang="ts">
  import { hasIntervals, notesOn } from "../../../src-main/methods/errors/reasons.ts";
  import type { HistoryEntry } from "../../../src-main/presentation/views/history.ts";
  import type { RunDetail } from "../../../src-main/presentation/views/results.ts";
  import { formatEnds, formatError, formatValue } from "../../components/format.ts";
  import Problems from "../../components/Problems.svelte";
  import { Query } from "../../state/query.svelte.ts";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import Correlations from "../uncertainty/Correlations.svelte";
  import { Errors } from "../uncertainty/errors.svelte.ts";
  import Forest from "../uncertainty/Forest.svelte";
  import IntervalTable from "../uncertainty/IntervalTable.svelte";
  import Measure from "../uncertainty/Measure.svelte";
  import Notes from "../uncertainty/Notes.svelte";
  import Sharing from "../uncertainty/Sharing.svelte";
  import Bands from "./Bands.svelte";
  import UnitTable from "./UnitTable.svelte";

  interface Props {
    entry: HistoryEntry;
    detail: RunDetail;
    start: number;
    /** Only the best estimate has standard errors. */
    isBest: boolean;
  }

  const { entry, detail, start, isBest }: Props = $props();
  const { project } = useWorkspace();
  const run = $derived(entry.id);
  const errors = new Errors(() => entry);
  const view = $derived(isBest ? errors.query.value : undefined);
  const rows = $derived(view?.uncertainty ?? []);
  const hasErrors = $derived(hasIntervals(rows));
  const isCorrected = $derived(view?.bias?.corrected);
  const reasons = $derived(notesOn(rows));
  const specific = $derived(
    [...detail.columns, ...detail.derived].flatMap(({ name, isShared }) =>
      isShared ? [] : [name],
    ),
  );
  const isPanel = $derived(detail.units.length > 1);
  // Any unit has the shared values.
  const ofStarts = new Query("estimatesInUnit", () => ({ project, run, unit: detail.units[0] }));
  const ofUnits = new Query("estimatesOfStart", () => ({ project, run, start }));
  const chosen = $derived(ofStarts.value?.find((estimate) => estimate.start === start));
  const shared = $derived(detail.columns.filter(({ isShared }) => isShared));
  const kept = $derived(
    new Set(detail.starts.filter(({ kind }) => kind !== "dropped").map((entry) => entry.start)),
  );

  function spread(column: number): string {
    const starts = ofStarts.value?.filter((estimate) => kept.has(estimate.start)) ?? [];
    const values = starts.map((estimate) => estimate.values[column]).sort((a, b) => a - b);
    return values.length > 1 ? `${formatValue(values[0])} to ${formatValue(values.at(-1))}` : "";
  }
</script>

<Problems problems={[...ofStarts.problems, ...ofUnits.problems, ...errors.query.problems]} />
<div class="columns lead" style:--column="520px">
  {#if shared.length > 0}
    <section class="card stack tight" aria-label="Shared estimates">
      <h2>Shared estimates</h2>
      <table class="estimates">
        <thead>
          <tr>
            <th>Parameter</th><th class="number">Estimate</th>
            {#if hasErrors}
              <th class="number" title="Standard error, on the estimation scale">s.e.</th>
              <th class="number">95% interval</th>
              {#if isCorrected}<th class="number" title="At the likelihood's maximum">
                  Uncorrected
                </th>{/if}
            {:else}
              <th class="number">
                Over {kept.size < detail.starts.length ? "the kept" : "all"} starts
              </th>
            {/if}
          </tr>
        </thead>
        <tbody>
          {#each shared as { name, label }, column (name)}
            <tr>
              <th scope="row" class="clip" title={label}>
                <code>{name}</code> <span class="muted">{label}</span>
              </th>
              <td class="number estimate">
                {formatValue(isCorrected ? rows[column].estimate : chosen?.values[column])}
              </td>
              {#if hasErrors}
                <td class="number muted">
                  {formatError(rows[column], detail.settings.parameters)}
                </td>
                <td class="number" title={rows[column].reason ?? rows[column].caution}>
                  {formatEnds(rows[column], reasons)}
                </td>
                {#if isCorrected}<td class="number muted">
                    {formatValue(rows[column].maximum)}
                  </td>{/if}
              {:else}
                <td class="number muted">{spread(column)}</td>
              {/if}
            </tr>
          {/each}
        </tbody>
      </table>
      {#if view?.bias}<div class="small">{view.bias.note}</div>{/if}
      <p class="muted small">
        {#if detail.timeUnit}Rates are per {detail.timeUnit}.{/if}
        {#if !hasErrors}The range shows how well the starts agree. It is not a confidence interval{detail.combined
            ? ", and the combined estimate can lie outside it"
            : ""}.{/if}
      </p>
    </section>
  {/if}
  {#if rows.some(({ derived }) => derived)}
    <IntervalTable
      title="Derived values"
      rows={rows.filter(({ derived }) => derived)}
      columns={detail.derived}
      notes={hasErrors ? reasons : undefined}
    />
  {/if}
</div>
{#if view?.isWorthMeasuring}<Measure {run} {rows} measurers={errors.measurers} />{/if}
{#if view}<Notes {view} />{/if}
<Bands {run} {detail} {start} isBrief />
{#if ofUnits.value}
  <UnitTable
    columns={detail.columns}
    estimates={ofUnits.value}
    intervals={hasErrors ? rows : []}
    {reasons}
  />
{/if}
<div class="columns below" style:--column="420px">
  {#if view && hasErrors && isPanel && specific.length > 0}<Forest {view} names={specific} />{/if}
  <div class="stack">
    {#if view && view.correlations.parameters.length > 1}<Correlations
        {...view.correlations}
      />{/if}
    {#if isPanel && entry.kind === "fit" && entry.status === "finished"}<Sharing
        {run}
        {detail}
      />{/if}
  </div>
</div>

<style>
  section p {
    margin-top: auto;
  }
  .lead:not(:has(*)) {
    display: none;
  }
  .below {
    align-items: start;
  }
</style>
