<!-- @component Which column each observed name and covariate is read from. -->
<script lang="ts">
  import {
    hasData,
    inputsOf,
    observedSource,
  } from "../../../src-main/input/analysis/draft-sources.ts";
  import type { Model } from "../../../src-main/input/language/model.ts";
  import Problems from "../../components/Problems.svelte";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import CovariateInput from "./CovariateInput.svelte";
  import MemberColumns from "./MemberColumns.svelte";
  import NeedsData from "./NeedsData.svelte";

  const { model, onfinish }: { model: Model; onfinish: () => void } = $props();
  const workspace = useWorkspace();
  const { data } = $derived(workspace.draft);
  const tables = $derived(workspace.outline.value?.tables ?? []);
  const problems = $derived(workspace.problemsOf("model").filter(({ setting }) => setting));
  const covariates = $derived.by(() => {
    const declared = inputsOf(model.covariates, model.arrays, "covariate");
    const others =
      workspace.review.value?.covariates.filter(
        (name) => !declared.some((one) => one.name === name),
      ) ?? [];
    return [...declared, ...inputsOf(others, [], "covariate")];
  });
  const observed = $derived(
    inputsOf(
      model.observed.map(({ name }) => name),
      model.arrays,
      "observed",
    ),
  );
</script>

{#if hasData(workspace.draft)}
  <h2>Observed</h2>
  {#each observed as { name, array } (name)}
    {@const source = observedSource(workspace.draft, name, array)}
    <label class="field">
      <span><code>{name}</code> is read from</span>
      <select
        aria-invalid={!source}
        value={source?.column ?? ""}
        onchange={({ currentTarget }) =>
          (data.observed = { ...data.observed, [name]: currentTarget.value })}
      >
        <option value="" disabled>Choose a column…</option>
        {#each new Set( [...(tables.at(-1)?.values ?? []), ...(source ? [source.column] : [])] ) as heading (heading)}
          <option value={heading}>{heading}</option>
        {/each}
      </select>
    </label>
    {#if array && source}<MemberColumns {array} entry={data} column={source.column} />{/if}
  {/each}
  {#if covariates.length > 0}<h2>Covariates</h2>{/if}
  {#each covariates as { name, array } (name)}<CovariateInput {name} {array} {tables} />{/each}
  <Problems
    problems={problems.map((problem) =>
      problem.code === "unconnected-input" ? { ...problem, suggestion: undefined } : problem,
    )}
  />
  {#if problems.length === 0}
    <div><button onclick={onfinish}>See simulations</button></div>
  {/if}
{:else}
  <NeedsData />
{/if}
