<!-- @component A parameter's prior, under its start range. -->
<script lang="ts">
  import type { ParameterEntry } from "../../../src-main/input/analysis/draft.ts";
  import NumberInput from "../../components/NumberInput.svelte";

  interface Props {
    name: string;
    prior: NonNullable<ParameterEntry["prior"]>;
    isWrong: boolean;
    onchange: (prior: ParameterEntry["prior"]) => void;
  }

  const { name, prior, isWrong, onchange }: Props = $props();
  const [low, high] = $derived(prior);
</script>

<tr>
  <td></td>
  <td class="muted">Prior</td>
  <td>
    <NumberInput
      aria-label="Lower end of the prior for {name}"
      aria-invalid={isWrong}
      value={low ?? undefined}
      onenter={(end) => onchange([end ?? null, high])}
    />
    <span class="muted">to</span>
    <NumberInput
      aria-label="Upper end of the prior for {name}"
      aria-invalid={isWrong}
      value={high ?? undefined}
      onenter={(end) => onchange([low, end ?? null])}
    />
    <button
      class="quiet"
      aria-label="Remove the prior for {name}"
      onclick={() => onchange(undefined)}
    >
      Remove
    </button>
  </td>
  <td class="muted small words">The 95% range that other studies give.</td>
</tr>

<style>
  tr {
    border: 0;
  }
  td {
    padding-block: 0 4px;
  }
  td :global(input) {
    width: 80px;
  }
  span {
    margin: 0 4px;
  }
  .words {
    line-height: 1.15;
    white-space: normal;
  }
</style>
