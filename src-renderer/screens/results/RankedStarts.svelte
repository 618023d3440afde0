<script lang="ts">
  import { penalized } from "../../../src-main/methods/likelihood/replicates.ts";
  import type { RankedStart, RunDetail } from "../../../src-main/presentation/views/results.ts";
  import { estimateName, formatLoglik } from "../../components/format.ts";
  import Pager from "../../components/Pager.svelte";
  import Problems from "../../components/Problems.svelte";
  import { Paging } from "../../state/paging.svelte.ts";

  const {
    detail,
    start,
    onchoose,
  }: { detail: RunDetail; start: number; onchoose: (start: number) => void } = $props();
  const { starts, combined, columns } = $derived(detail);
  const paging = new Paging(
    () => starts,
    8,
    (entry) => String(entry.start),
  );
  const rows = $derived([...(combined ? [combined] : []), ...paging.shown]);
  const heightOf = (entry?: RankedStart): number => (entry && penalized(entry).loglik) ?? -Infinity;
  const best = $derived(Math.max(heightOf(starts[0]), heightOf(combined)));
  const hasPrior = $derived(rows.some(({ log_prior }) => log_prior !== undefined));
  const problems = $derived(
    rows
      .filter(
        (entry) => (entry.loglik === null && entry.kind !== "dropped") || entry.start === start,
      )
      .flatMap((entry) =>
        entry.problems.slice(0, 1).map((problem) => ({
          ...problem,
          severity: "warning" as const,
          message: `${estimateName(entry.start)}: ${problem.message}`,
        })),
      ),
  );
</script>

<section class="card stack tight" aria-label="Starts">
  <div class="row">
    <h2 class="grow">Starts, ranked</h2>
    <Pager {paging} noun="start" />
  </div>
  <table>
    <thead>
      <tr>
        <th>Start</th><th class="number">Log-likelihood</th><th class="number">
          Standard error
        </th><th class="number">Below best</th>
      </tr>
    </thead>
    <tbody>
      {#each rows as entry (entry.start)}
        <tr class={{ chosen: entry.start === start }}>
          <th scope="row">
            <label class="row">
              <input
                type="radio"
                name="start"
                checked={entry.start === start}
                disabled={entry.loglik === null}
                onchange={() => onchoose(entry.start)}
              />
              {estimateName(entry.start)}
              {#if entry.kind === "dropped"}
                <span class="badge" title="It fell behind, so the search spent no more on it.">
                  dropped
                </span>
              {:else if entry.restart}
                <span
                  class="badge"
                  title="It was far behind after {entry.restart
                    .iteration} iterations, and began again from there."
                >
                  from {entry.restart.leader}
                </span>
              {/if}
            </label>
          </th>
          {#if entry.loglik === null}
            <td colspan="3" class="number">
              {#if entry.kind !== "dropped" && entry.problems.length > 0}
                <span class="badge error">Failed</span>
              {:else if entry.kind !== "dropped"}<span class="muted">Not finished</span>{/if}
            </td>
          {:else}
            <td class="number">{formatLoglik(entry.loglik)}</td>
            <td class="number">{formatLoglik(entry.se)}</td>
            <td class="number">{entry === combined ? "" : formatLoglik(best - heightOf(entry))}</td>
          {/if}
        </tr>
      {/each}
    </tbody>
  </table>
  <Problems problems={problems.slice(0, 2)} />
  <p class="muted small">
    {#if combined}
      Combined is the best start{columns.some(({ isShared }) => !isShared)
        ? ", with each unit's best values from any start"
        : ""}, improved further and evaluated afresh.
    {/if}
    {#if paging.shown.some(({ kind }) => kind === "dropped")}
      A dropped start fell behind early, and has only a rough log-likelihood.
    {/if}
    {#if hasPrior}The ranking counts the priors too.{/if}
    Starts that end within a few log units of each other have probably found the same peak.
  </p>
</section>

<style>
  .chosen {
    background: var(--accent-wash);
  }
  p {
    margin-top: auto;
  }
</style>
