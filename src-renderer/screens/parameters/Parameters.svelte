<script lang="ts">
  import { SvelteSet } from "svelte/reactivity";
  import { own } from "../../../src-main/input/analysis/draft-sources.ts";
  import { parameterFinder } from "../../../src-main/input/analysis/elements.ts";
  import { stemOf } from "../../../src-main/input/language/groups.ts";
  import { countOf } from "../../../src-main/common/wording.ts";
  import Empty from "../../components/Empty.svelte";
  import Page from "../../components/Page.svelte";
  import Problems from "../../components/Problems.svelte";
  import { hasError, useWorkspace } from "../../state/workspace.svelte.ts";
  import { entriesByName, familiesOf, type Family } from "./arrays.ts";
  import ParameterRow from "./ParameterRow.svelte";
  import type { Declared } from "./roles.ts";

  const TERMS = [
    ["Shared", "One value is estimated for all units."],
    ["Pooled", "It varies around a common value. This suits many units."],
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

  const entries = $derived(workspace.draft.parameters);
  const families = $derived(model ? familiesOf(model) : []);
  const settings = $derived(model && entriesByName(entries, model));
  const unknown = $derived.by(() => {
    const find = model && parameterFinder(model);
    return Object.keys(entries).filter((key) => !find?.(key).length);
  });
  const brought = $derived(
    unknown.flatMap((name): Declared[] => {
      const { domain } = entries[name];
      return domain ? [{ name, domain }] : [];
    }),
  );
  const gone = $derived(unknown.filter((key) => !entries[key].domain));
  const declared = $derived([...families.map(asOne), ...brought]);
  const opened = new SvelteSet<string>();

  function asOne({ name, elements }: Family): Declared {
    const defaults = elements.map((element) => element.default);
    const [low, high] = [Math.min(...defaults), Math.max(...defaults)];
    return {
      ...elements[0],
      name,
      simplex: elements[0].simplex?.map(stemOf),
      defaults: low < high ? [low, high] : undefined,
    };
  }

  function ownKey(name: string): string | undefined {
    const key = settings?.get(name)?.key;
    return key === stemOf(name) ? undefined : key;
  }

  const timeUnit = $derived(workspace.outline.value?.panel?.calendar?.unit);
  const tally = $derived.by(() => {
    const names = [...(model?.parameters ?? []), ...brought].map(({ name }) => name);
    const count = (role: string): number =>
      names.filter((name) => settings?.get(name)?.entry?.role === role).length;
    const units = workspace.units.length;
    const pooled = count("pooled") > 0 ? `${count("pooled")} pooled, ` : "";
    return `${count("shared")} shared, ${pooled}and ${count("specific")} specific${units > 1 ? ` in each of ${countOf(units, "unit")}` : ""}`;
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
        ({ setting }) => !declared.some(({ name }) => name === stemOf(String(setting?.[1]))),
      )}
    />
    <section class="card" aria-label="Parameters">
      <table>
        <thead>
          <tr>
            <th>Parameter</th><th>Role</th><th>Start range, value or formula</th><th>Walk</th>
          </tr>
        </thead>
        {#each families as { name, title, isArray, elements }, index (name)}
          {@const isOpen = opened.has(name)}
          {@const toggle = (): unknown => (isOpen ? opened.delete(name) : opened.add(name))}
          <ParameterRow
            parameter={declared[index]}
            {declared}
            {gone}
            array={isArray ? { title, first: elements[0].name, isOpen, toggle } : undefined}
          />
          <!-- One that differs from its array is never out of sight. -->
          {#each elements.filter((one) => isArray && (isOpen || ownKey(one.name))) as parameter (parameter.name)}
            <ParameterRow
              {parameter}
              declared={[]}
              {gone}
              element={{ key: ownKey(parameter.name), inherited: own(entries, name) }}
            />
          {/each}
        {/each}
        {#each brought as parameter (parameter.name)}<ParameterRow
            {parameter}
            {declared}
            {gone}
          />{/each}
      </table>
      <p class="muted small tally">
        {tally}{#if timeUnit}. Rates are per {timeUnit}, and durations in {timeUnit}s.{/if}
      </p>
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
    grid-template-columns: 1fr 1.2fr 1fr 1.4fr 1.9fr;
    gap: 24px;
    padding: 2px 0;
  }
  dt {
    font-weight: 600;
  }
</style>
