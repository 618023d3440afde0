<script lang="ts">
  import { own } from "../../../src-main/analysis/draft-sources.ts";
  import { countOf } from "../../../src-main/problems/wording.ts";
  import Empty from "../../components/Empty.svelte";
  import Page from "../../components/Page.svelte";
  import Problems from "../../components/Problems.svelte";
  import { hasError, useWorkspace } from "../../state/workspace.svelte.ts";
  import ParameterRow from "./ParameterRow.svelte";
  import type { Declared } from "./roles.ts";

  const TERMS = [
    ["Shared", "One value is estimated for all units."],
    ["Specific", "Each unit gets an estimate of its own."],
    ["Start range", "Each search begins at a random point in it. Estimates may leave it."],
    [
      "Walk",
      "How far the search nudges a parameter at first. Leave it empty unless a trace is too slow or too wild.",
    ],
  ];

  const workspace = useWorkspace();
  const model = $derived(workspace.parsed.model);
  const problems = $derived(workspace.problemsOf("parameters"));

  const declared = $derived.by((): Declared[] => {
    const inModel = model?.parameters ?? [];
    const brought = Object.entries(workspace.draft.parameters).flatMap(([name, { domain }]) =>
      domain && !inModel.some((parameter) => parameter.name === name) ? [{ name, domain }] : [],
    );
    return [...inModel, ...brought];
  });

  const tally = $derived.by(() => {
    const count = (role: string): number =>
      declared.filter(({ name }) => own(workspace.draft.parameters, name)?.role === role).length;
    const units = workspace.units.length;
    return `${count("shared")} shared, and ${count("specific")} specific${units > 0 ? ` in each of ${countOf(units, "unit")}` : ""}`;
  });
</script>

<Page
  title="Parameters"
  lead="Choose what to estimate, and where to begin looking."
  next={{ screen: "search", isReady: Boolean(model) && !hasError(problems) }}
>
  {#if model}
    <dl class="small">
      {#each TERMS as [term, meaning] (term)}
        <div>
          <dt>{term}</dt>
          <dd class="muted">{meaning}</dd>
        </div>
      {/each}
    </dl>
    <Problems
      problems={problems.filter(
        ({ setting }) => !declared.some(({ name }) => name === setting?.[1]),
      )}
    />
    <section class="card" aria-label="Parameters">
      <table>
        <thead>
          <tr>
            <th>Parameter</th><th>Role</th><th>Start range, value or formula</th><th>Walk</th>
          </tr>
        </thead>
        {#each declared as parameter (parameter.name)}<ParameterRow {parameter} {declared} />{/each}
      </table>
      <p class="muted small tally">{tally}</p>
    </section>
  {:else}
    <Empty
      title={workspace.parsed.problems.length > 0 ? "The model has errors" : "No model yet"}
      goTo="model"
    >
      The parameters that your model declares are listed here.
    </Empty>
  {/if}
</Page>

<style>
  section {
    padding: 4px 6px 0;
  }
  th {
    padding-block: 8px;
  }
  .tally {
    padding: 8px 10px;
    border-top: 1px solid var(--line);
  }
  dl {
    display: grid;
    grid-template-columns: 1fr 1fr 1.3fr 1.7fr;
    gap: 24px;
    padding: 2px 0;
  }
  dt {
    font-weight: 600;
  }
</style>
