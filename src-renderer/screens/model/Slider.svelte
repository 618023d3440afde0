<!-- @component One parameter's slider, or one that moves all of an array's elements together. -->
<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import type { ModelParameter } from "../../../src-main/input/language/model.ts";
  import NumberInput from "../../components/NumberInput.svelte";
  import { useWorkspace } from "../../state/workspace.svelte.ts";
  import { roughlyIn, scaleAround } from "../parameters/scale.ts";

  /** Sixteen times the resting value, either way. Anything further can be typed. */
  const REACH = 4;

  interface Props {
    name: string;
    elements: ModelParameter[];
    restOf: (parameter: ModelParameter) => number;
    /** For an array: whether its elements have sliders of their own. */
    opening?: { isOpen: boolean; toggle: () => void };
  }

  const { name, elements, restOf, opening }: Props = $props();
  const { sliders } = useWorkspace();
  const { domain, label } = $derived(elements[0]);
  const scales = $derived(elements.map((element) => scaleAround(restOf(element), domain)));
  const values = $derived(elements.map((element) => sliders.get(element.name) ?? restOf(element)));
  const isOneValue = $derived(values.every((value) => value === values[0]));

  function setAll(valueOf: (index: number) => number): void {
    elements.forEach((element, index) => sliders.set(element.name, valueOf(index)));
  }
</script>

<div title={label ? `${name}: ${label}` : name}>
  {#if opening}
    {@const Chevron = opening.isOpen ? ChevronDown : ChevronRight}
    <button
      class="quiet"
      aria-label="Members of {name}"
      aria-expanded={opening.isOpen}
      onclick={opening.toggle}
    >
      <code class="clip">{name}</code><Chevron size={14} />
    </button>
  {:else}
    <code class="clip">{name}</code>
  {/if}
  <input
    type="range"
    aria-label={name}
    aria-valuetext={String(values[0])}
    min={-REACH}
    max={REACH}
    step="0.05"
    value={Math.min(Math.max(scales[0].distanceOf(values[0]), -REACH), REACH)}
    oninput={({ currentTarget }) =>
      setAll((index) => roughlyIn(domain, scales[index].at(currentTarget.valueAsNumber)))}
  />
  <NumberInput
    class="inline number"
    aria-label="Value of {name}"
    placeholder="varies"
    value={isOneValue ? Number(values[0].toPrecision(6)) : undefined}
    onenter={(entered) => typeof entered === "number" && setAll(() => entered)}
  />
</div>

<style>
  div {
    display: grid;
    grid-template-columns: var(--name, 66px) minmax(0, 1fr) 62px;
    align-items: center;
    gap: 4px;
  }
  div :global(.inline) {
    padding: 0 3px;
    font-size: 12px;
  }
  button {
    justify-content: start;
    gap: 0;
    min-height: 24px;
    padding: 0;
    border: 0;
    color: inherit;
  }
</style>
