<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import Trash from "@lucide/svelte/icons/trash";
  import { own } from "../../../src-main/input/analysis/draft-sources.ts";
  import type { ParameterEntry } from "../../../src-main/input/analysis/draft.ts";
  import { describeDomain } from "../../../src-main/input/language/domain.ts";
  import NumberInput from "../../components/NumberInput.svelte";
  import Problems from "../../components/Problems.svelte";
  import { hasError, problemsAt, useWorkspace } from "../../state/workspace.svelte.ts";
  import PriorRow from "./PriorRow.svelte";
  import { changeRole, type Declared, isEstimated } from "./roles.ts";
  import { describeWalk } from "./scale.ts";

  const ROLES = {
    shared: "Shared",
    pooled: "Pooled",
    specific: "Specific",
    fixed: "Fixed",
    formula: "Formula",
  };
  const DOMAINS = {
    real: "any number",
    positive: "positive",
    fraction: "0 to 1",
    simplex: "shares of 1",
  };

  interface Props {
    parameter: Declared;
    /** Those whose roles may have to change with it. */
    declared: Declared[];
    /** The keys that name nothing in the model. */
    gone: string[];
    /** Of an array: its title, its first element, and whether the elements are shown. */
    array?: { title: string; first: string; isOpen: boolean; toggle: () => void };
    /** Of an element: the key of its own settings if it has any, and those of its array. */
    element?: { key?: string; inherited?: ParameterEntry };
  }

  const { parameter, declared, gone, array, element }: Props = $props();
  const workspace = useWorkspace();
  const { name, domain, label, default: byDefault } = $derived(parameter);
  const entries = $derived(workspace.draft.parameters);
  const key = $derived(element?.key ?? name);
  const entry = $derived(own(entries, key) ?? element?.inherited ?? { role: "fixed" as const });
  const [low, high] = $derived(entry.start ?? [null, null]);
  const problems = $derived(problemsAt(workspace.problemsOf("parameters"), "parameters", key));
  const isWrong = (field: string): boolean =>
    hasError(problemsAt(problems, "parameters", key, field));
  const placeholder = $derived(
    byDefault === undefined
      ? ""
      : parameter.defaults
        ? "varies"
        : String(Number(byDefault.toPrecision(6))),
  );
  const resolved = $derived(
    workspace.review.value?.parameters?.find((one) => one.name === (array?.first ?? name)),
  );
  const search = $derived(resolved && "walk" in resolved ? resolved : undefined);
  const walk = $derived(entry.walk ?? search?.walk);

  function takeOver(old: string): void {
    entries[name] = entries[old];
    Reflect.deleteProperty(entries, old);
  }

  function add(unknown: string): void {
    entries[unknown] = { role: "shared", domain: "real", start: [-1, 1] };
  }

  function change(changes: Partial<ParameterEntry>): void {
    entries[key] = { ...$state.snapshot(entry), ...changes };
  }

  function chooseRole(role: ParameterEntry["role"]): void {
    if (element) change({});
    changeRole(entries, { ...parameter, name: key }, role, declared);
  }
</script>

<tbody>
  <tr>
    <th scope="row">
      <div class="row">
        {#if array}
          {@const Chevron = array.isOpen ? ChevronDown : ChevronRight}
          <button class="quiet opener" aria-expanded={array.isOpen} onclick={array.toggle}>
            <code>{array.title}</code><Chevron size={14} />
          </button>
        {:else}
          <code class={{ element }}>{name}</code>
        {/if}
        {#if byDefault === undefined}
          <span class="grow muted">For a formula</span>
          <select
            aria-label="Domain of {name}"
            value={domain}
            onchange={({ currentTarget }) =>
              change({ domain: currentTarget.value as ParameterEntry["domain"] })}
          >
            {#each ["real", "positive", "fraction"] as const as value (value)}<option {value}>
                {DOMAINS[value]}
              </option>{/each}
          </select>
          <button
            class="icon"
            aria-label="Remove {name}"
            onclick={() => Reflect.deleteProperty(entries, name)}
          >
            <Trash size={14} />
          </button>
        {:else if element}
          {#if element.key}
            <button
              class="quiet"
              aria-label="Set as the rest: {name}"
              onclick={() => Reflect.deleteProperty(entries, key)}
            >
              Set as the rest
            </button>
          {/if}
        {:else}
          <span class="grow clip muted" title={label}>{label}</span>
          <span class="badge">
            {own(DOMAINS, domain) ?? describeDomain(domain).replace("from ", "")}
          </span>
        {/if}
      </div>
    </th>
    <td>
      <select
        aria-label="Role of {name}"
        value={entry.role}
        onchange={({ currentTarget }) => chooseRole(currentTarget.value as ParameterEntry["role"])}
      >
        {#each Object.entries(ROLES) as [value, text] (value)}
          <option {value} disabled={["formula", "pooled"].includes(value) && domain === "simplex"}>
            {text}
          </option>
        {/each}
      </select>
    </td>
    {#if isEstimated(entry)}
      <td>
        <NumberInput
          aria-label="Lowest start of {name}"
          aria-invalid={isWrong("start")}
          placeholder={String(high ?? placeholder)}
          value={low ?? undefined}
          onenter={(end) => change({ start: [end ?? null, high] })}
        />
        <span class="muted">to</span>
        <NumberInput
          aria-label="Highest start of {name}"
          aria-invalid={isWrong("start")}
          placeholder={String(low ?? placeholder)}
          value={high ?? undefined}
          onenter={(end) => change({ start: [low, end ?? null] })}
        />
        <button
          class="quiet"
          class:unseen={entry.prior}
          aria-label="Add a prior for {name}"
          title="Say what other studies have found"
          onclick={() => change({ prior: [null, null] })}
        >
          Prior…
        </button>
      </td>
      <td>
        <NumberInput
          aria-label="Walk of {name}"
          aria-invalid={isWrong("walk")}
          placeholder={search ? String(Number(search.walk.toPrecision(3))) : ""}
          value={entry.walk}
          onenter={(value) => change({ walk: value })}
        />
        <span class="muted small words">
          {typeof walk === "number" && walk >= 0
            ? describeWalk(walk, domain, search?.isInitial ?? false)
            : ""}
        </span>
      </td>
    {:else if entry.role === "fixed"}
      <td colspan="2">
        <NumberInput
          aria-label="Value of {name}"
          aria-invalid={isWrong("value")}
          {placeholder}
          value={entry.value}
          onenter={(value) => change({ value })}
        />
        {#if entry.value === undefined && placeholder}
          <span class="muted small">The model's default</span>
        {/if}
      </td>
    {:else}
      <td colspan="2">
        <input
          class="mono"
          aria-label="Formula of {name}"
          aria-invalid={isWrong("formula")}
          spellcheck="false"
          placeholder="For example, exp(a + b * log(pop))"
          value={entry.formula ?? ""}
          oninput={({ currentTarget }) => change({ formula: currentTarget.value })}
        />
      </td>
    {/if}
  </tr>
  {#if entry.role === "pooled"}
    <tr class="about">
      <td></td>
      <td colspan="3">
        <span class="muted">It varies around a common value, which is</span>
        <NumberInput
          class="median"
          aria-label="Median of {name}"
          aria-invalid={isWrong("median")}
          placeholder="estimated, or else a number or formula"
          value={entry.median}
          onenter={(median) => change({ median })}
        />
      </td>
    </tr>
  {/if}
  {#if isEstimated(entry) && entry.prior}
    <PriorRow
      {name}
      prior={entry.prior}
      isWrong={isWrong("prior")}
      onchange={(prior) => change({ prior })}
    />
  {/if}
  {#if problems.length > 0}
    <tr class="about">
      <td colspan="4">
        <div class="row">
          <div class="grow"><Problems {problems} /></div>
          {#if problems.some(({ code }) => code === "renamed-parameter")}
            {#each gone as old (old)}
              <button onclick={() => takeOver(old)}>It was <code>{old}</code></button>
            {/each}
            <button onclick={() => change({})}>Keep it fixed</button>
          {/if}
          {#each new Set(problems.flatMap(({ unknownName }) => unknownName ?? [])) as unknown (unknown)}
            <button onclick={() => add(unknown)}>Add <code>{unknown}</code></button>
          {/each}
        </div>
      </td>
    </tr>
  {/if}
</tbody>

<style>
  th,
  td {
    padding-block: 4px;
  }
  th {
    width: 100%;
    max-width: 0;
    font-weight: 400;
  }
  th code {
    min-width: 70px;
    font-weight: 650;
  }
  th .element {
    padding-left: 18px;
    font-weight: 400;
  }
  .unseen {
    visibility: hidden;
  }
  .opener {
    gap: 2px;
    padding: 0;
    color: inherit;
  }
  td :global(input) {
    width: 80px;
  }
  td :global(input.median) {
    width: 260px;
  }
  td input.mono {
    width: 100%;
    min-width: 380px;
  }
  td > span {
    margin: 0 4px;
  }
  .words {
    display: inline-block;
    width: 170px;
    line-height: 1.15;
    vertical-align: middle;
    white-space: normal;
  }
  .about {
    border: 0;
  }
  .about td {
    padding: 0 10px 8px;
  }
  @media (width < 1150px) {
    .words {
      width: 110px;
    }
    th .badge {
      display: none;
    }
  }
</style>
