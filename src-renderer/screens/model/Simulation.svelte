<!-- @component Simulations over the data, from the start ranges or at a slider for each parameter. -->
<script lang="ts">
  import { SvelteSet } from "svelte/reactivity";
  import { MOST_DOTS } from "../../../src-main/presentation/figures/series.ts";
  import { isInDomain } from "../../../src-main/input/language/domain.ts";
  import type { Model, ModelParameter } from "../../../src-main/input/language/model.ts";
  import SmallMultiples from "../../charts/SmallMultiples.svelte";
  import Choose from "../../components/Choose.svelte";
  import Pager from "../../components/Pager.svelte";
  import Problems from "../../components/Problems.svelte";
  import { notice } from "../../state/notices.svelte.ts";
  import { Paging } from "../../state/paging.svelte.ts";
  import { Query } from "../../state/query.svelte.ts";
  import { hasError, useWorkspace } from "../../state/workspace.svelte.ts";
  import { entriesByName, familiesOf } from "../parameters/arrays.ts";
  import { startRangeAround } from "../parameters/scale.ts";
  import NeedsData from "./NeedsData.svelte";
  import Slider from "./Slider.svelte";

  const [RANGES, SLIDERS] = ["Start ranges", "Sliders"];

  const { model }: { model: Model } = $props();
  const workspace = useWorkspace();
  const isLong = $derived.by(() => {
    const { first = 0, last = 0, interval = 1 } = workspace.outline.value?.panel ?? {};
    return (last - first) / interval > MOST_DOTS;
  });
  const paging = new Paging(
    () => workspace.units,
    () => (isLong ? 1 : 2),
  );
  let column = $state<string>();
  const settings = $derived(entriesByName(workspace.draft.parameters, model));
  const free = $derived(
    model.parameters.filter(({ name }) => settings.get(name)?.entry?.role !== "formula"),
  );
  const families = $derived(
    familiesOf(model)
      .map((family) => ({
        ...family,
        elements: family.elements.filter((one) => free.includes(one)),
      }))
      .filter(({ elements }) => elements.length > 0),
  );
  const opened = new SvelteSet<string>();

  /** Where a slider rests. */
  function restOf({ name, default: value }: ModelParameter): number {
    const entry = settings.get(name)?.entry;
    return entry?.role === "fixed" && typeof entry.value === "number" ? entry.value : value;
  }

  function valueOf(parameter: ModelParameter): number {
    return workspace.sliders.get(parameter.name) ?? restOf(parameter);
  }

  const moved = $derived(free.filter(({ name }) => workspace.sliders.has(name)));
  const isRefused = $derived(moved.some((one) => !isInDomain(valueOf(one), one.domain)));
  // What is at its default is left out, so that in a simplex it makes room for what has been moved.
  const changed = $derived(
    free.filter((one) => moved.includes(one) || valueOf(one) !== one.default),
  );
  const values = $derived(Object.fromEntries(changed.map((one) => [one.name, valueOf(one)])));
  const isPaused = $derived(workspace.parsed.problems.length > 0);
  const hasRanges = $derived(
    (workspace.review.value?.parameters?.some((one) => "start" in one) ?? false) &&
      !hasError(workspace.problemsOf("parameters")),
  );
  const positions = $derived(JSON.stringify([...workspace.sliders]));
  // A choice from the menu holds until a slider is next moved.
  let source = $derived(positions === "[]" ? RANGES : SLIDERS);
  const showsRanges = $derived(hasRanges && source === RANGES);
  const isReviewed = $derived(workspace.review.value !== undefined || !workspace.review.isLoading);
  const selection = $derived(
    workspace.units.length > 0 && isReviewed && !isPaused && !workspace.isUnsaved
      ? { project: workspace.project, units: paging.shown, column }
      : undefined,
  );
  const key = (): unknown => [workspace.dataKey, workspace.saved.model, workspace.saved.parameters];
  const atSliders = new Query(
    "simulateDraft",
    () => (selection && !showsRanges ? { ...selection, values } : undefined),
    { key },
  );
  const fromStarts = new Query("simulateStarts", () => (showsRanges ? selection : undefined), {
    key,
  });
  const simulations = $derived(showsRanges ? fromStarts : atSliders);
  // The charts stay until the first answer comes, or the sliders would jump from under the hand.
  const set = $derived(simulations.value ?? atSliders.value ?? fromStarts.value);
  const warnings = $derived(
    showsRanges && fromStarts.problems.length === 0 ? (fromStarts.value?.problems ?? []) : [],
  );

  function keep(): void {
    const { parameters } = workspace.draft;
    const changes = families.flatMap(({ name: whole, elements }) => {
      // An array that is one value throughout stays one row.
      const isOne = elements.every(
        (one) =>
          moved.includes(one) &&
          valueOf(one) === valueOf(elements[0]) &&
          (settings.get(one.name)?.key ?? whole) === whole,
      );
      return (isOne ? elements.slice(0, 1) : elements.filter((one) => moved.includes(one))).map(
        (parameter) => {
          const { key = whole, entry = { role: "fixed" as const } } =
            settings.get(parameter.name) ?? {};
          const value = valueOf(parameter);
          const change =
            entry.role === "fixed" ? { value } : startRangeAround(value, parameter.domain);
          return [
            isOne || key !== whole ? key : parameter.name,
            { ...$state.snapshot(entry), ...change },
          ] as const;
        },
      );
    });
    Object.assign(parameters, Object.fromEntries(changes));
    workspace.sliders.clear();
    notice.news =
      "Estimated parameters will start around the sliders that you moved, and fixed ones are held at them.";
  }
</script>

{#if workspace.units.length > 0}
  <div class="row wrap tools">
    <Choose
      label="From"
      options={hasRanges ? [RANGES, SLIDERS] : []}
      bind:value={() => source, (name) => (source = name)}
    />
    <Choose
      label="Show"
      options={set?.columns ?? []}
      meanings={set?.labels}
      bind:value={() => set?.column, (name) => (column = name)}
    />
    <Pager {paging} />
  </div>
  <Problems problems={simulations.problems} />
  {#if set}
    <div class="stack tight plots" inert={isPaused || simulations.problems.length > 0}>
      <SmallMultiples {set} showsPath width="200px" height={families.length > 10 ? 135 : 190} />
    </div>
  {/if}
  {#if hasRanges}
    <p class="small muted">
      {#if showsRanges}
        Each simulation draws its values from the <a href={workspace.href("parameters")}>
          start ranges
        </a>.
      {:else}
        Every simulation has the sliders' values.
      {/if}
    </p>
  {/if}
  <div class="sliders">
    {#each families as { name, isArray, elements } (name)}
      {@const isOpen = opened.has(name)}
      {@const toggle = (): unknown => (isOpen ? opened.delete(name) : opened.add(name))}
      <Slider {name} {elements} {restOf} opening={isArray ? { isOpen, toggle } : undefined} />
    {/each}
  </div>
  {#each families.filter(({ name }) => opened.has(name)) as { name, elements } (name)}
    <div class="sliders" style:--name="92px">
      {#each elements as element (element.name)}<Slider
          name={element.name}
          elements={[element]}
          {restOf}
        />{/each}
    </div>
  {/each}
  {#if model.parameters.length > 0}
    <div class="row">
      <button disabled={moved.length === 0 || isRefused} onclick={keep}>
        Search from these values
      </button>
      <button class="quiet" disabled={moved.length === 0} onclick={() => workspace.sliders.clear()}>
        Reset sliders
      </button>
    </div>
  {/if}
  <!-- Below the sliders, which must not move when a drag clears them. -->
  <Problems problems={warnings} />
{:else if workspace.outline.value}
  <NeedsData />
{/if}

<style>
  .tools {
    justify-content: space-between;
  }
  .tools:not(:has(*)) {
    display: none;
  }
  .plots[inert] {
    opacity: 0.5;
  }
  .sliders {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(210px, 1fr));
    gap: 0 20px;
  }
</style>
